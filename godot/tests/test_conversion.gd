extends "res://tests/suite.gd"
## Godot's own players play through Roomwalk, and mean what they meant.

const LEFT := Vector3(-2, 0, 0)

var _converter: RoomwalkConverter


func test_the_direct_sound_has_godots_power_at_every_distance() -> void:
	await _convert_in_hall()
	_converter.room_db = -80.0
	var player := add_player_3d(Signals.pink_noise(), LEFT)
	player.play()
	var turn := 0
	for model in 4:
		player.attenuation_model = model as AudioStreamPlayer3D.AttenuationModel
		for metres: float in [0.2, 3.0, 12.0, 60.0]:
			player.position = metres * Vector3.FORWARD.rotated(Vector3.UP, turn * PI / 8.0)
			turn += 1
			await _check_godots_level("model %d at %.1f m" % [model, metres])


func test_its_properties_mean_what_they_meant() -> void:
	await _convert_in_hall()
	_converter.room_db = -80.0
	var player := add_player_3d(Signals.pink_noise(), Vector3(3, 1, 4))
	player.play()
	var changes := [
		[player, "volume_db", -15.0],
		[player, "unit_size", 40.0],
		[player, "max_db", -6.0],
		[player, "max_distance", 7.0],
		[player, "emission_angle_enabled", true],
		[player, "panning_strength", 3.0],
		[effect, "output", AudioEffectRoomwalk.OUTPUT_SPEAKERS],
		[player, "stream", Signals.pink_noise(true)],
	]
	for change: Array in changes:
		change[0].set(change[1], change[2])
		player.play()
		await until_ready()
		await _check_godots_level(change[1])
	player.max_distance = 5.0
	check_within(await level(), -INF, SILENT_DB, "beyond max_distance, dB")


func test_polyphony_and_doppler_are_godots() -> void:
	await _convert()
	var player := add_player_3d(Signals.tone(1000), Vector3(0, 0, -400))
	player.unit_size = 400.0
	player.doppler_tracking = AudioStreamPlayer3D.DOPPLER_TRACKING_PHYSICS_STEP
	player.play()
	var fly := func() -> void: player.position.z += 34.3 / Engine.physics_ticks_per_second
	get_tree().physics_frame.connect(fly)
	check_near(Signals.hertz(await listen()), 1111.0, 15.0, "at a tenth of the speed of sound, Hz")
	get_tree().physics_frame.disconnect(fly)
	var clicker := add_player_3d(Signals.click(0.3), LEFT)
	clicker.volume_db = -30.0
	clicker.max_polyphony = 3
	player.stop()
	await skip(SETTLE_SECONDS)
	var one := Signals.energy_db(await record_shot(clicker, 0.5))
	var thrice := func() -> void:
		for shot in 3:
			clicker.play(0.02 * shot)
			await get_tree().physics_frame
			await get_tree().physics_frame
	check_near(Signals.energy_db(await record(0.8, thrice)) - one, 4.77, 0.1, "three at once, dB")


func test_the_room_answers_as_it_does_to_a_real_source() -> void:
	await _convert_in_hall()
	effect.direct_db = -80.0
	var player := add_player_3d(Signals.noise(), Vector3.FORWARD)
	player.attenuation_filter_db = 0.0
	player.max_db = 0.0
	var source := add_source(Signals.noise(), Vector3.FORWARD)
	source.neutral_direct_sound = true
	for unit_size: float in [1.0, 10.0]:
		player.unit_size = unit_size
		var levels: Array[float] = []
		for each: Node3D in [player, source]:
			each.position.z = -8.0
			each.play()
			levels.append(await level(1.4))
			each.stop()
		# Godot shares a sound's power between the two channels.
		check_near(levels[0] - levels[1], -3.01, 0.1, "unit size %d, at 8 m, dB" % unit_size)


func test_a_leap_makes_no_burst() -> void:
	await _convert_in_hall()
	var player := add_player_3d(Signals.noise(0.05), Vector3.FORWARD)
	player.unit_size = 1.0
	player.play()
	var steady := Signals.peak_db(await listen(1.0))
	var leap := func() -> void: player.position.z = -41.0 - player.position.z
	for turn in 10:
		var peak := Signals.peak_db(await record(0.2, leap))
		check_within(peak - steady, -INF, 3.0, "against the level at 1 m, dB")


func test_a_shot_from_a_pool_is_whole_and_in_its_place() -> void:
	await _convert_in_hall()
	var player := add_player_3d(Signals.click(), LEFT)
	player.volume_db = -20.0
	var first := await record_shot(player, 0.3)
	check(Signals.energy_db(first.slice(Signals.peak_frame(first) + 2000)) > -60.0, "it rings")
	for moment: Signal in [get_tree().process_frame, get_tree().physics_frame]:
		player.position = Vector3(3, 0, -7)
		await record_shot(player, 0.1)
		await hush()
		var shoot := func() -> void:
			await moment
			player.position = LEFT
			player.play()
		var again := await record(0.4, shoot)
		check_within(Signals.error_db(again, first), -INF, -40.0, "against the first, dB")


func test_scripts_see_their_own_player() -> void:
	add_bus("SFX", &"Master")
	await _convert()
	var player := add_player_3d(Signals.click(0.2), LEFT, &"SFX")
	player.area_mask = 5
	player.process_physics_priority = 7
	var watcher: Node = preload("res://tests/watcher.gd").new()
	player.finished.connect(watcher.look)
	player.add_child(watcher)
	player.play()
	await player.finished
	check(count_voice_buses() == 1, "it was converted")
	check(watcher.seen.keys() == [[&"SFX", 5]], "it has its own bus and mask: %s" % watcher.seen)
	check(player.get_children(true) == [watcher], "it has no further child")
	var copy := player.duplicate()
	world.add_child(copy)
	await next_frame()
	_converter.enabled = false
	await next_frame()
	check(player.process_physics_priority == 7, "it has its priority back")
	check(copy.process_physics_priority < 100 and copy.bus == &"SFX", "its copy is plain too")


func test_off_gives_the_plain_game_back() -> void:
	var player := add_player_3d(Signals.noise(), LEFT)
	player.play()
	var plain := await listen()
	await _convert()
	var controls := RoomwalkControls.new()
	player.add_child(controls)
	var switches := [
		[_converter, "enabled", false], [controls, "use_roomwalk", false], [effect, "mode", 1]
	]
	for switch: Array in switches:
		check(Signals.left_over_right_db(await listen()) > 10.0, "it is on headphones")
		var former: Variant = switch[0].get(switch[1])
		switch[0].set(switch[1], switch[2])
		_check_same(await listen(), plain, switch[1])
		switch[0].set(switch[1], former)
	AudioServer.set_bus_effect_enabled(1, 0, false)
	_check_same(await listen(), plain, "with the effect off")
	AudioServer.set_bus_effect_enabled(1, 0, true)
	controls.occlusion = 1.0
	check_within(await level() - Signals.level_db(plain), -45.0, -15.0, "occluded, dB")
	_converter.free()
	_check_same(await listen(), plain, "with no converter")


func test_a_pause_holds_it_and_it_goes_on_converted() -> void:
	await _convert()
	var player := add_player_3d(Signals.noise(), LEFT)
	player.play()
	var before := await listen()
	for paused: Array in [[get_tree(), "paused"], [player, "stream_paused"]]:
		paused[0].set(paused[1], true)
		check_within(await level(), -INF, SILENT_DB, paused[1] + ", dB")
		var resumed := await record(0.1, paused[0].set.bind(paused[1], false))
		var side := Signals.left_over_right_db(before)
		check_near(Signals.left_over_right_db(resumed), side, 0.5, "left over right at once, dB")


func test_an_animations_audio_track_is_converted() -> void:
	await _convert()
	var player := add_player_3d(null, LEFT)
	var animation := Animation.new()
	animation.length = 30.0
	animation.add_track(Animation.TYPE_AUDIO)
	animation.track_set_path(0, NodePath(player.name))
	animation.audio_track_insert_key(0, 0.0, Signals.noise())
	var animator := AnimationPlayer.new()
	animator.add_animation_library("", AnimationLibrary.new())
	animator.get_animation_library("").add_animation("hiss", animation)
	world.add_child(animator)
	animator.play("hiss")
	check_within(Signals.left_over_right_db(await listen(0.1)), 10.0, INF, "left over right, dB")


func test_an_area_still_diverts_it_to_another_bus() -> void:
	AudioServer.set_bus_volume_db(add_bus("Water", &"Master"), -20.0)
	await _convert()
	add_player_3d(Signals.noise(), LEFT).play()
	var before := await level()
	var area := Area3D.new()
	area.add_child(CollisionShape3D.new())
	area.get_child(0).shape = BoxShape3D.new()
	area.audio_bus_override = true
	area.audio_bus_name = &"Water"
	area.position = LEFT
	world.add_child(area)
	var under := await listen()
	check_near(Signals.level_db(under) - before, -20.0, 0.1, "under water, dB")
	check(Signals.left_over_right_db(under) > 10.0, "it is still on headphones")


func test_a_loud_game_does_not_clip_and_a_faded_one_is_not_limited() -> void:
	var sfx := add_bus("SFX", &"Master")
	await _convert_in_hall()
	for place: Vector3 in [Vector3(-0.3, 0, 0), Vector3(1, 0, -4)]:
		add_player_3d(Signals.noise(1.0), place, &"SFX").play()
	check_within(Signals.peak_db(await listen(1.0)), -3.0, -0.99, "the peak, dBFS")
	AudioServer.set_bus_volume_db(sfx, -24.0)
	var faded := await level(2.0)
	effect.limiter = AudioEffectRoomwalk.LIMITER_OFF
	check_near(await level(0.6), faded, 0.1, "the same with no limiter, dB")


func test_a_game_with_no_effect_gets_one() -> void:
	AudioServer.set_bus_name(1, "Music")
	AudioServer.remove_bus_effect(1, 0)
	add_room(CHAMBER).boundary = RoomwalkRoom3D.BOUNDARY_HOLD
	_converter = RoomwalkConverter.new()
	world.add_child(_converter)
	await next_frame()
	effect = _converter.get_effect()
	check(AudioServer.get_bus_name(1) == "Music", "the game's bus has its number")
	await until_ready()
	effect.direct_db = -80.0
	add_player_3d(Signals.noise(), LEFT, &"Music").play()
	await skip(SETTLE_SECONDS)
	await check_audible("the room")


func test_players_that_are_far_idle_disabled_or_in_another_world_hold_no_voice() -> void:
	await _convert()
	var noise := Signals.noise(0.01)
	for index in 300:
		var player := add_player_3d(noise, Vector3(index, 0, 50))
		player.max_distance = 20.0
		player.playing = index % 2 == 0
	var pooled := add_player_3d(noise, LEFT)
	pooled.process_mode = Node.PROCESS_MODE_DISABLED
	pooled.play()
	var preview := SubViewport.new()
	preview.own_world_3d = true
	world.add_child(preview)
	var elsewhere := add_player_3d(noise, LEFT)
	elsewhere.reparent(preview)
	elsewhere.play()
	await skip(0.1)
	check(count_voice_buses() == 0, "there are no voices")
	camera.position.z = 50.0
	await skip(SETTLE_SECONDS)
	check_within(effect.get_statistics().voices, 10, 11, "the voices of those within 20 m")


func _convert() -> void:
	_converter = RoomwalkConverter.new()
	world.add_child(_converter)
	await until_ready()


func _convert_in_hall() -> void:
	add_room(HALL).boundary = RoomwalkRoom3D.BOUNDARY_FREE
	await _convert()


func _check_godots_level(what: String) -> void:
	var converted := await level(0.4)
	_converter.enabled = false
	check_near(converted - await level(0.05), 0.0, 1.5, what + " against Godot, dB")
	_converter.enabled = true


func _check_same(sound: PackedVector2Array, plain: PackedVector2Array, what: String) -> void:
	var ratio := Signals.energies(sound) / Signals.energies(plain)
	check(ratio.distance_to(Vector2.ONE) < 1e-3, "it is Godot's own sound: " + what)
