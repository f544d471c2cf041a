@tool
extends "res://tests/editor_suite.gd"
## Looks at the editor after `run.py` has dropped files into the project, and quits it.

## An AmbiX file that is imported as FuMa.
const MISREAD := "res://dropped/fuma.wav"
const STRINGS := "res://demo/audio/strings.wav"
const DEMO_BUSES := 5


func has_imported() -> bool:
	return FileAccess.file_exists("res://dropped/text.sofa.import")


func test_a_wav_is_a_room_or_a_sound_by_its_channels() -> void:
	check(load("res://dropped/sound.wav") is AudioStreamWAV, "one channel is a sound")
	var room: RoomwalkResponse = load("res://dropped/room.wav")
	check(room.data == FileAccess.get_file_as_bytes("res://dropped/room.wav"), "the file is kept")
	check(room.storage_version == 1, "it has a version")
	await until(func() -> bool: return "Source at 2.6 m" in room.report, "the report appears")


func test_a_sofa_file_is_a_room_or_a_head_by_its_contents() -> void:
	check(load("res://dropped/room.sofa") is RoomwalkResponse, "one is a room")
	check(load("res://tests/head.sofa") is RoomwalkHrtf, "the other is a head")


func test_a_wav_that_godot_refused_earlier_is_taken_up() -> void:
	check(load("res://dropped/refused.wav") is RoomwalkResponse, "it is a room")


func test_import_options_count_and_warnings_show() -> void:
	var room: RoomwalkResponse = load(MISREAD)
	room.analyze()
	await until(room.is_analyzed, "it is analysed")
	check(room.format == RoomwalkResponse.FORMAT_FUMA, "the format is kept")
	check(is_equal_approx(room.get_source_position().length(), 4.0), "the distance is used")
	check(room.get_warnings()[0].substr(1) in room.report, "the inspector shows the warning")


func test_a_reimport_reaches_the_resource_that_is_in_use() -> void:
	var path := "res://demo/audio/chamber.wav"
	var room: RoomwalkResponse = load(path)
	var settings := ConfigFile.new()
	settings.load(path + ".import")
	settings.set_value("params", "max_events", 4)
	settings.save(path + ".import")
	EditorInterface.get_resource_filesystem().reimport_files([path])
	await until(func() -> bool: return "3 reflections" in room.report, "it is analysed anew")


func test_a_stereo_wav_becomes_a_room_on_request() -> void:
	var path := "res://dropped/stereo.wav"
	check(load(path) is AudioStreamWAV, "it is a sound at first")
	var settings := ConfigFile.new()
	settings.set_value("remap", "importer", "roomwalk.response")
	settings.save(path + ".import")
	EditorInterface.get_resource_filesystem().reimport_files([path])
	var room: RoomwalkResponse = load(path)
	await until(func() -> bool: return room.report.to_lower().begins_with("stereo"), "it is a room")


func test_the_buses_survive_the_first_opening() -> void:
	check(AudioServer.bus_count == DEMO_BUSES, "all buses are there")
	check(AudioServer.get_bus_effect(1, 0) is AudioEffectRoomwalk, "the effect is on its bus")


func test_nodes_warn_of_what_is_missing() -> void:
	var scene := await open_scene("res://demo/demo.tscn")
	var room: RoomwalkRoom3D = scene.get_node("Hall")
	var gallery: RoomwalkRoom3D = scene.get_node("Gallery")
	var door: RoomwalkDoor3D = scene.get_node("Door")
	var source: RoomwalkSource3D = _add(RoomwalkSource3D.new())
	source.stream = load(STRINGS)
	room.walls = RoomwalkRoom3D.WALLS_BOX
	await until(room.response.is_analyzed, "the room is analysed for its gizmo")
	for node: Node3D in [room, door, source]:
		check(node.get_gizmos().size() == 1, "%s has a gizmo" % node.get_class())
	await until(func() -> bool: return warnings() == "", "the demo has no warnings")
	var crossed := gallery.polygon.duplicate()
	crossed[0] = Vector2(30, 0)
	var faults := [
		[room, "box_size", Vector3(10, 6, 1), "outside the box"],
		[room, "response", load(MISREAD), "AmbiX"],
		[room, "response", null, "There is no response"],
		[room, "bus", &"Nowhere", "There is no audio bus"],
		[room, "bus", &"Master", "has no Roomwalk effect"],
		[gallery, "polygon", crossed, "crosses or touches itself"],
		[gallery, "walls", RoomwalkRoom3D.WALLS_SHAPE, "has no collision shape"],
		[door, "position", Vector3(0, 1, -8), "The door joins nothing"],
		[source, "bus", &"Nowhere", "There is no audio bus"],
		[source, "stream", null, "There is no stream"],
	]
	for fault: Array in faults:
		var good: Variant = fault[0].get(fault[1])
		fault[0].set(fault[1], fault[2])
		await until(func() -> bool: return fault[3] in warnings(), "it warns: " + fault[3])
		fault[0].set(fault[1], good)
		await until(func() -> bool: return warnings() == "", "the warning goes")
	AudioServer.set_bus_effect_enabled(1, 0, false)
	await until(func() -> bool: return "off or bypassed" in warnings(), "it warns of a bypass")
	AudioServer.set_bus_effect_enabled(1, 0, true)


func test_a_preview_adds_no_bus_to_the_project() -> void:
	var source := RoomwalkSource3D.new()
	source.stream = load(STRINGS)
	source.autoplay = true
	_add(source)
	check(not source.playing, "autoplay does nothing in the editor")
	source.playing = true
	await until(func() -> bool: return source.get_playback_position() > 0.2, "the preview plays")
	check(AudioServer.bus_count == DEMO_BUSES, "the buses are the project's own")
	source.playing = false
	await get_tree().create_timer(0.5).timeout


func test_handles_reshape_rooms_and_doors_and_can_be_undone() -> void:
	EditorInterface.set_main_screen_editor("3D")
	var room: RoomwalkRoom3D = _add(RoomwalkRoom3D.new())
	room.walls = RoomwalkRoom3D.WALLS_POLYGON
	room.polygon = [Vector2(-1, -1), Vector2(1, -1), Vector2(1, 1), Vector2(-1, 1)]
	room.polygon_floor = -0.5
	room.box_size = Vector3.ONE * 2.0
	await _drag(room, Vector3(-1, -0.5, 0), Vector3(-1.5, -0.5, 0))
	check(room.polygon.size() == 5, "the middle of a side becomes a corner")
	check(room.polygon[-1].distance_to(Vector2(-1.5, 0)) < 0.02, "it is where it was dropped")
	await _drag(room, Vector3(-1.5, -0.5, 0), Vector3(-1, -0.5, 1))
	check(room.polygon.size() == 4, "a corner that is dropped on the next goes")
	var history := get_undo_redo()
	history.get_history_undo_redo(history.get_object_history_id(room)).undo()
	check(room.polygon.size() == 5, "undo brings it back")
	room.walls = RoomwalkRoom3D.WALLS_REFLECTING_BOX
	await _drag(room, Vector3.LEFT, Vector3.LEFT * 1.5)
	check(room.box_size.distance_to(Vector3(2.5, 2, 2)) < 0.02, "the box grows")
	check(absf(room.box_offset.x + 0.25) < 0.02, "its other side stays")
	var door: RoomwalkDoor3D = _add(RoomwalkDoor3D.new())
	await _drag(door, Vector3.LEFT * 0.5, Vector3.LEFT * 0.8)
	check(door.size.distance_to(Vector2(1.6, 2.1)) < 0.02, "the door widens")


func test_the_first_room_offers_to_set_up_the_bus() -> void:
	AudioServer.set_bus_layout(AudioBusLayout.new())
	AudioServer.bus_layout_changed.emit()
	check(_offer() == null, "nothing was offered while there was an effect")
	_add(RoomwalkRoom3D.new())
	await until(func() -> bool: return _offer() != null, "it is offered")
	_offer().get_ok_button().pressed.emit()
	var is_saved := func() -> bool:
		var text := FileAccess.get_file_as_string("res://demo/buses.tres")
		return 'bus/1/name = &"Roomwalk"' in text and "AudioEffectRoomwalk" in text
	await until(is_saved, "the bus is added and saved")


func _offer() -> ConfirmationDialog:
	for dialog: Node in get_tree().root.find_children("*", "ConfirmationDialog", true, false):
		if dialog.visible and dialog.title == "Roomwalk":
			return dialog
	return null


## As the Scene dock does.
func _add(node: Node) -> Node:
	EditorInterface.get_edited_scene_root().add_child(node)
	node.owner = EditorInterface.get_edited_scene_root()
	return node


## With the mouse, in the 3D view.
func _drag(node: Node3D, from: Vector3, to: Vector3) -> void:
	EditorInterface.get_selection().clear()
	EditorInterface.edit_node(node)
	await get_tree().create_timer(0.5).timeout
	var viewport := EditorInterface.get_editor_viewport_3d()
	var surface: Control = viewport.get_parent().get_parent().get_child(1)
	var press := InputEventMouseButton.new()
	press.button_index = MOUSE_BUTTON_LEFT
	press.pressed = true
	press.position = viewport.get_camera_3d().unproject_position(from)
	var move := InputEventMouseMotion.new()
	move.button_mask = MOUSE_BUTTON_MASK_LEFT
	move.position = viewport.get_camera_3d().unproject_position(to)
	var release := InputEventMouseButton.new()
	release.button_index = MOUSE_BUTTON_LEFT
	release.position = move.position
	for event: InputEvent in [press, move, move, release]:
		surface.gui_input.emit(event)
		await get_tree().create_timer(0.1).timeout
