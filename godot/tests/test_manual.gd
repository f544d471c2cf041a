extends "res://tests/suite.gd"
## Runs the GDScript in docs/godot.md, which is copied beside this file.


func test_the_one_shot_sounds_and_frees_itself() -> void:
	var game := _game_with(0)
	var sound := await record(0.3, game.run.bind(Vector3.LEFT))
	check_within(Signals.left_over_right_db(sound), 3.0, 30.0, "left over right, dB")
	await until(func() -> bool: return game.get_child_count() == 0, "the shot is freed")


func test_a_response_comes_from_outside_the_project() -> void:
	var file := FileAccess.open("user://church.wav", FileAccess.WRITE)
	file.store_buffer(CHAMBER.data)
	file.close()
	var game := _game_with(1)
	var room := add_room(null, game)
	room.name = "Room"
	game.run(Vector3.ZERO)
	await until(room.is_room_ready, "the room gets ready")


## A node whose `run` is one of the manual's blocks.
func _game_with(block: int) -> Node3D:
	var blocks := FileAccess.get_file_as_string("res://tests/manual.md").split("```gdscript")
	check(blocks.size() == 3, "each block has its test")
	var body := blocks[block + 1].get_slice("```", 0).replace("res://", "res://demo/audio/")
	var script := GDScript.new()
	script.source_code = "extends Node3D\nfunc run(place: Vector3) -> void:" + body.indent("\t")
	check(script.reload() == OK, "it compiles")
	var game: Node3D = script.new()
	world.add_child(game)
	return game
