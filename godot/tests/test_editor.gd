@tool
extends EditorPlugin
## Looks at the editor after `run.py` has dropped files into the project, and quits it.

## An AmbiX file that is imported as FuMa.
const MISREAD := "res://dropped/fuma.wav"
const PATIENCE_MSEC := 60_000

var _failures := 0


# Finding the add-on makes the editor reload its scripts, which would cancel an `await` this early.
func _process(_delta: float) -> void:
	var files := EditorInterface.get_resource_filesystem()
	if not files.is_scanning() and FileAccess.file_exists("res://dropped/text.sofa.import"):
		set_process(false)
		_run()


func test_a_wav_is_a_room_or_a_sound_by_its_channels() -> void:
	_check(load("res://dropped/sound.wav") is AudioStreamWAV, "one channel is a sound")
	var room: RoomwalkResponse = load("res://dropped/room.wav")
	_check(room.data == FileAccess.get_file_as_bytes("res://dropped/room.wav"), "the file is kept")
	_check(room.storage_version == 1, "it has a version")
	await _until(func() -> bool: return "Source at 2.6 m" in room.report, "the report appears")


func test_a_sofa_file_is_a_room_or_a_head_by_its_contents() -> void:
	_check(load("res://dropped/room.sofa") is RoomwalkResponse, "one is a room")
	_check(load("res://tests/head.sofa") is RoomwalkHrtf, "the other is a head")


func test_a_wav_that_godot_refused_earlier_is_taken_up() -> void:
	_check(load("res://dropped/refused.wav") is RoomwalkResponse, "it is a room")


func test_import_options_count_and_warnings_show() -> void:
	var room: RoomwalkResponse = load(MISREAD)
	room.analyze()
	await _until(room.is_analyzed, "it is analysed")
	_check(room.format == RoomwalkResponse.FORMAT_FUMA, "the format is kept")
	_check(is_equal_approx(room.get_source_position().length(), 4.0), "the distance is used")
	_check(room.get_warnings()[0].substr(1) in room.report, "the inspector shows the warning")


func test_a_reimport_reaches_the_resource_that_is_in_use() -> void:
	var path := "res://demo/audio/chamber.wav"
	var room: RoomwalkResponse = load(path)
	var settings := ConfigFile.new()
	settings.load(path + ".import")
	settings.set_value("params", "max_events", 4)
	settings.save(path + ".import")
	EditorInterface.get_resource_filesystem().reimport_files([path])
	await _until(func() -> bool: return "3 reflections" in room.report, "it is analysed anew")


func test_the_buses_survive_the_first_opening() -> void:
	_check(AudioServer.bus_count == 2, "there are two buses")
	_check(AudioServer.get_bus_effect(1, 0) is AudioEffectRoomwalk, "the effect is on its bus")


func test_nodes_warn_of_what_is_missing() -> void:
	EditorInterface.open_scene_from_path("res://demo/demo.tscn")
	await _until(func() -> bool: return EditorInterface.get_edited_scene_root() != null, "it opens")
	var room: RoomwalkRoom3D = EditorInterface.get_edited_scene_root().get_node("Hall")
	var source: RoomwalkSource3D = EditorInterface.get_edited_scene_root().get_node("Strings")
	await _until(room.response.is_analyzed, "the room is analysed for its gizmo")
	_check(room.get_gizmos().size() == 1 and source.get_gizmos().size() == 1, "there are gizmos")
	await _until(func() -> bool: return _warnings() == "", "the demo has no warnings")
	var faults := [
		[room, "box_size", Vector3.ONE, "outside the box"],
		[room, "response", load(MISREAD), "AmbiX"],
		[room, "response", null, "There is no response"],
		[room, "bus", &"Nowhere", "There is no audio bus"],
		[room, "bus", &"Master", "has no Roomwalk effect"],
		[source, "bus", &"Nowhere", "There is no audio bus"],
		[source, "stream", null, "There is no stream"],
	]
	for fault: Array in faults:
		var good: Variant = fault[0].get(fault[1])
		fault[0].set(fault[1], fault[2])
		await _until(func() -> bool: return fault[3] in _warnings(), "it warns: " + fault[3])
		fault[0].set(fault[1], good)
		await _until(func() -> bool: return _warnings() == "", "the warning goes")
	AudioServer.set_bus_effect_enabled(1, 0, false)
	await _until(func() -> bool: return "off or bypassed" in _warnings(), "it warns of a bypass")
	AudioServer.set_bus_effect_enabled(1, 0, true)


func test_a_preview_adds_no_bus_to_the_project() -> void:
	var source: RoomwalkSource3D = EditorInterface.get_edited_scene_root().get_node("Strings")
	_check(not source.playing, "autoplay does nothing in the editor")
	source.playing = true
	await _until(func() -> bool: return source.get_playback_position() > 0.2, "the preview plays")
	_check(AudioServer.bus_count == 2, "the buses are the project's own")
	source.playing = false
	await get_tree().create_timer(0.5).timeout


func _run() -> void:
	await get_tree().create_timer(2.0).timeout
	for method: Dictionary in get_script().get_script_method_list():
		if method.name.begins_with("test_"):
			_failures = 0
			await call(method.name)
			print("%s %s" % ["failed:" if _failures > 0 else "passed:", method.name])
	get_tree().quit()


## The tooltips of the warning signs in the Scene dock, each on one line.
func _warnings() -> String:
	var text := ""
	var dock := EditorInterface.get_base_control().find_children("*", "SceneTreeDock", true, false)
	for tree: Tree in dock[0].find_children("*", "Tree", true, false):
		var item := tree.get_root()
		while item != null:
			for button in item.get_button_count(0):
				var tooltip := item.get_button_tooltip_text(0, button)
				if "configuration warning" in tooltip:
					text += " ".join(tooltip.replace("\n", " ").split(" ", false))
			item = item.get_next_in_tree()
	return text


func _until(condition: Callable, claim: String) -> void:
	var deadline := Time.get_ticks_msec() + PATIENCE_MSEC
	while not condition.call() and Time.get_ticks_msec() < deadline:
		await get_tree().create_timer(0.05).timeout
	_check(condition.call(), claim)


func _check(is_true: bool, claim: String) -> void:
	if not is_true:
		_failures += 1
		print("  not true: ", claim)
