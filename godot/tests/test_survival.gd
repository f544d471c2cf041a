@tool
extends "res://tests/editor_suite.gd"
## Edits and saves the project of `released/`, whose files `released.py` has lost or damaged. That
## then looks at what was saved.

const LAYOUT := "res://default_bus_layout.tres"


func has_imported() -> bool:
	return ResourceLoader.exists("res://demo/audio/hall.wav") and load("res://demo/audio/clap.wav")


func test_the_buses_are_whole_and_can_be_saved() -> void:
	var names := range(AudioServer.bus_count).map(AudioServer.get_bus_name)
	check(names == ["Master", "Music", "World", "SFX"], "the buses are %s" % [names])
	AudioServer.set_bus_volume_db(0, -7.0)
	await until(func() -> bool: return "-7.0" in FileAccess.get_file_as_string(LAYOUT), "it saves")


func test_the_scene_opens_and_names_what_it_lacks() -> void:
	var scene := await open_scene("res://game.tscn")
	scene.get_node("Source").stream = AudioStreamGenerator.new()
	if DirAccess.dir_exists_absolute("res://whole"):
		await until(func() -> bool: return "hall.wav is missing" in warnings(), "the room warns")
	EditorInterface.save_scene_as("res://game.tscn", false)


func test_all_plays_once_the_files_are_back() -> void:
	if DirAccess.dir_exists_absolute("res://whole"):
		for file in DirAccess.get_files_at("res://whole"):
			DirAccess.copy_absolute("res://whole/" + file, "res://" + file)
		if FileAccess.file_exists("res://whole/hall.wav.import"):
			EditorInterface.get_resource_filesystem().scan()
		else:
			# Godot does not try an import again by itself once it has failed.
			var files := ["res://hall.wav", "res://chamber.wav", "res://head.sofa"]
			EditorInterface.get_resource_filesystem().reimport_files(files)
	var effect := func() -> AudioEffectRoomwalk: return AudioServer.get_bus_effect(2, 0)
	await until(func() -> bool: return effect.call().response.is_analyzed(), "the effect's room")
	await until(func() -> bool: return not effect.call().hrtf.data.is_empty(), "the HRTF")
	var room: RoomwalkRoom3D = EditorInterface.get_edited_scene_root().get_node("Hall")
	await until(func() -> bool: return "Source at 5." in room.response.report, "the hall")
	check(room.response.source_distance == 5.25 and room.response.max_events == 24, "its options")
	await until(func() -> bool: return warnings() == "", "no warning is left")
