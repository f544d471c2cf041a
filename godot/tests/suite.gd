# gdlint: disable=max-public-methods
extends Node
## Gives each test a bus with the effect, a world with a camera, and the sound of the master bus.
##
## Time is counted in mixed frames and never on the clock, so a loaded machine changes nothing.

const Signals := preload("res://tests/signals.gd")
const CHAMBER := preload("res://demo/audio/chamber.wav")
const HALL := preload("res://demo/audio/hall.wav")
const BUS := &"Test"
const STEP_FRAMES := 512
## Anything quieter counts as silence, and anything louder than the second as sound.
const SILENT_DB := -90.0
const AUDIBLE_DB := -55.0
## Long enough for a change of level or place to settle.
const SETTLE_SECONDS := 0.3
const PATIENCE_MSEC := 60_000

## The folder of the core's own renders.
var references: String
var effect: AudioEffectRoomwalk
var world: Node3D
var camera: Camera3D

var _capture := AudioEffectCapture.new()
var _failures := 0


func _ready() -> void:
	process_mode = Node.PROCESS_MODE_ALWAYS
	_capture.buffer_length = 10.0
	# Godot leaves old sound in the buffers of a bus that sleeps.
	var silence := AudioStreamPlayer.new()
	silence.stream = Signals.noise(0.0)
	add_child(silence)
	silence.play()
	for method: Dictionary in get_script().get_script_method_list():
		if method.name.begins_with("test_"):
			await _run(method.name)
	silence.free()
	await skip(0.1)
	await finish()


## How the suite ends.
func finish() -> void:
	get_tree().quit()


func check(is_true: bool, claim: String) -> void:
	if not is_true:
		_failures += 1
		print("  not true: ", claim)


func check_within(value: float, low: float, high: float, what: String) -> void:
	print("  %s: %.2f" % [what, value])
	check(value >= low and value <= high, "%s is from %.2f to %.2f" % [what, low, high])


func check_near(value: float, expected: float, tolerance: float, what: String) -> void:
	check_within(value, expected - tolerance, expected + tolerance, what)


func check_audible(what: String) -> void:
	var level := Signals.level_db(await record(0.1))
	check(level > AUDIBLE_DB, "%s is audible (%.1f dB)" % [what, level])


## The run fails on any error that was not announced here, and on any that was and does not come.
func expect_error(text: String) -> void:
	print("expect: ", text)


func add_room(response: RoomwalkResponse, parent: Node = world) -> RoomwalkRoom3D:
	var room := RoomwalkRoom3D.new()
	room.response = response
	parent.add_child(room)
	return room


func add_source(stream: AudioStream, place: Vector3, parent: Node = world) -> RoomwalkSource3D:
	var source := RoomwalkSource3D.new()
	source.stream = stream
	source.position = place
	parent.add_child(source)
	return source


## A plain player on the effect's bus.
func add_player(stream: AudioStream) -> AudioStreamPlayer:
	var player := AudioStreamPlayer.new()
	player.stream = stream
	player.bus = BUS
	world.add_child(player)
	return player


## A plain 3D player, with Godot's defaults.
func add_player_3d(stream: AudioStream, place: Vector3, bus := &"Master") -> AudioStreamPlayer3D:
	var player := AudioStreamPlayer3D.new()
	player.stream = stream
	player.position = place
	player.bus = bus
	world.add_child(player)
	return player


## Appends a bus of the game's, and gives its index.
func add_bus(bus_name: String, send: StringName) -> int:
	var index := AudioServer.bus_count
	AudioServer.lock()
	AudioServer.add_bus()
	AudioServer.set_bus_name(index, bus_name)
	AudioServer.set_bus_send(index, send)
	AudioServer.unlock()
	return index


func count_voice_buses() -> int:
	var names := range(AudioServer.bus_count).map(AudioServer.get_bus_name)
	return names.filter(func(it: String) -> bool: return it.begins_with("_Roomwalk voice")).size()


func until(condition: Callable, what: String) -> void:
	var deadline := Time.get_ticks_msec() + PATIENCE_MSEC
	while not condition.call() and Time.get_ticks_msec() < deadline:
		await get_tree().process_frame
	check(condition.call(), what)


## Until the add-on has read the scene, at the end of a physics frame and of a frame.
func next_frame() -> void:
	await get_tree().physics_frame
	await get_tree().process_frame
	await get_tree().process_frame


func until_ready() -> void:
	await next_frame()
	await until(effect.is_ready, "the effect gets ready")


## What the front pair of channels plays from now on, or from just before `start` is called.
func record(seconds: float, start := Callable()) -> PackedVector2Array:
	return (await record_pairs(seconds, start))[0]


func record_pairs(seconds: float, start := Callable()) -> Array[PackedVector2Array]:
	var count := AudioServer.get_bus_channels(0)
	AudioServer.lock()
	_capture.clear_buffer()
	AudioServer.unlock()
	if start.is_valid():
		start.call()
		await next_frame()
	# All pairs write their mix steps into the one capture, in turn.
	var wanted := Signals.frames(seconds) + _capture.get_frames_available() / count
	var steps := ceili(float(wanted) / STEP_FRAMES)
	while _capture.get_frames_available() < steps * STEP_FRAMES * count:
		await get_tree().process_frame
	var pairs: Array[PackedVector2Array] = []
	for pair in count:
		pairs.append(PackedVector2Array())
	for block in steps * count:
		pairs[block % count].append_array(_capture.get_buffer(STEP_FRAMES))
	for pair in count:
		pairs[pair].resize(wanted if start.is_valid() else Signals.frames(seconds))
	return pairs


func skip(seconds: float) -> void:
	await next_frame()
	await record(seconds)


## The steady sound, once the latest change has settled.
func listen(settle_seconds := SETTLE_SECONDS) -> PackedVector2Array:
	await skip(settle_seconds)
	return await record(0.1)


func level(settle_seconds := SETTLE_SECONDS) -> float:
	return Signals.level_db(await listen(settle_seconds))


## What one call of `play` sounds like, when all that came before has been silenced.
func record_shot(player: Node, seconds: float) -> PackedVector2Array:
	await hush()
	return await record(seconds, player.play)


func hush() -> void:
	await next_frame()
	effect.clear_tails()
	await skip(0.03)


func reference(case: String) -> PackedVector2Array:
	var bytes := FileAccess.get_file_as_bytes(references.path_join(case + ".f32"))
	var sound := PackedVector2Array()
	for offset in range(0, bytes.size(), 8):
		sound.append(Vector2(bytes.decode_float(offset), bytes.decode_float(offset + 4)))
	check(not sound.is_empty(), "the reference %s is there" % case)
	return sound


## Puts the listener where `examples/reference.rs` has its walker, in a room's own space.
func stand_in(room: RoomwalkRoom3D) -> void:
	var walker := Transform3D(Basis.looking_at(Vector3(-0.6, 0, -0.8)), Vector3(0.5, 0.2, -1.0))
	camera.global_transform = room.global_transform * walker


## A master bus that is recorded, and one more with the effect.
func set_up_buses() -> void:
	AudioServer.set_bus_layout(AudioBusLayout.new())
	AudioServer.add_bus_effect(0, _capture)
	AudioServer.add_bus_effect(add_bus(BUS, &"Master"), effect)


## Plays through a saved layout, which has the effect first on one of its buses.
func use_layout(path: String, effect_bus: int) -> void:
	AudioServer.remove_bus_effect(1, 0)
	AudioServer.set_bus_layout(load(path))
	AudioServer.add_bus_effect(0, _capture)
	effect = AudioServer.get_bus_effect(effect_bus, 0)


func _run(test: String) -> void:
	effect = AudioEffectRoomwalk.new()
	set_up_buses()
	world = Node3D.new()
	world.process_mode = Node.PROCESS_MODE_PAUSABLE
	camera = Camera3D.new()
	world.add_child(camera)
	add_child(world)
	_failures = 0
	await until_ready()
	await call(test)
	await next_frame()
	world.free()
	await skip(0.03)
	print("%s %s" % ["failed:" if _failures > 0 else "passed:", test])
