extends "res://tests/suite.gd"
## The demo plays with its own buses, and is quit while it plays. Exported games run this too.

var _demo: Node3D


func test_the_demo_plays_its_rooms() -> void:
	use_layout("res://demo/buses.tres", 1)
	camera.free()
	_demo = load("res://demo/demo.tscn").instantiate()
	add_child(_demo)
	await until_ready()
	for room: String in ["Hall", "Chamber", "Gallery"]:
		check(_demo.get_node(room).is_room_ready(), room + " is ready")
	await _tap(KEY_1)
	await _tap(KEY_2)
	effect.direct_db = -80.0
	await skip(SETTLE_SECONDS)
	await hush()
	check_within(await level(), -INF, SILENT_DB, "with music and effects off, dB")
	var walker: Node3D = _demo.get_node("Walker")
	var feet: AudioStreamPlayer3D = walker.get_node("Feet")
	var steps: Array[bool] = []
	feet.finished.connect(steps.append.bind(true))
	_press(KEY_W, true)
	await until(func() -> bool: return walker.position.z < -4.0, "W walks into the hall")
	_press(KEY_W, false)
	await until(func() -> bool: return not steps.is_empty(), "walking makes steps")
	# A step of its own, since the walk's last one may be anything up to a stride ago.
	var step := Signals.level_db(await record_shot(feet, 0.3))
	check_within(step, AUDIBLE_DB - 15.0, -10.0, "the hall's answer to a step, dB")
	effect.direct_db = 0.0
	await _tap(KEY_1)
	await _tap(KEY_3)
	await hush()
	var shut := await _strings_db()
	await _tap(KEY_E)
	await until(func() -> bool: return _demo.get_node("Door").openness == 1.0, "E opens the door")
	var open := await _strings_db()
	check_within(open - shut, 12.0, 30.0, "the strings behind the door, open against shut, dB")
	await _tap(KEY_C)
	check_within(await _strings_db() - open, 3.0, 30.0, "Godot's own, which knows no wall, dB")
	await _tap(KEY_C)
	await _tap(KEY_P)


## Quits in the middle of sound, an analysis and a change of output.
func finish() -> void:
	add_room(HALL.duplicate(), _demo)
	effect.order = 5
	await next_frame()
	get_tree().quit()


## Over one turn of their loop.
func _strings_db() -> float:
	await skip(SETTLE_SECONDS)
	return Signals.level_db(await record(3.6))


func _tap(key: Key) -> void:
	_press(key, true)
	_press(key, false)
	await next_frame()


func _press(key: Key, is_down: bool) -> void:
	var event := InputEventKey.new()
	event.physical_keycode = key
	event.pressed = is_down
	Input.parse_input_event(event)
