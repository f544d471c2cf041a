extends "res://tests/suite.gd"
## Sources follow the game's buses, and keep their place whatever happens to effect and voices.

const PLACE := Vector3(-1.1, 0.3, 0.8)


func test_a_bus_that_sends_to_the_effect_acts_on_all_of_a_source() -> void:
	await _check_faders(BUS)


func test_a_bus_beside_the_effect_does_too() -> void:
	await _check_faders(&"Master")


func test_the_effects_of_a_bus_beside_act_on_the_direct_sound() -> void:
	var sfx := add_bus("SFX", &"Master")
	var quieter := AudioEffectAmplify.new()
	quieter.volume_db = -12.0
	var source := add_source(Signals.noise(), PLACE)
	source.bus = &"SFX"
	source.play()
	var before := await level()
	AudioServer.add_bus_effect(sfx, quieter)
	check_near(await level() - before, -12.0, 0.01, "through the bus's effect, dB")
	var meter := AudioServer.get_bus_peak_volume_left_db(sfx, 0)
	check_within(meter, before - 12.0, 0.0, "on the bus's meter, dB")


func test_sources_on_many_buses_each_get_their_own() -> void:
	var source := add_source(Signals.noise(), PLACE)
	source.play()
	var before := await level()
	# More than there are returns, and each added after the add-on's own buses.
	for index in 34:
		var bus := add_bus("Category %d" % index, &"Master")
		AudioServer.set_bus_volume_db(bus, -0.5 * index)
		source.bus = AudioServer.get_bus_name(bus)
		if index % 11 == 0:
			check_near(await level(0.5) - before, -0.5 * index, 0.02, "bus %d, dB" % index)
		await next_frame()


func test_a_menu_that_sets_every_bus_counts_once() -> void:
	var source := add_source(Signals.pink_noise(), PLACE * 10.0)
	source.bus = &"Master"
	source.play()
	var before := await level()
	for bus in AudioServer.bus_count:
		AudioServer.set_bus_volume_db(bus, -10.0 * signi(bus))
	check_near(await level(), before, 0.01, "with all but Master lower, dB")
	for bus in range(1, AudioServer.bus_count):
		AudioServer.set_bus_bypass_effects(bus, true)
	check_near(await level(), before, 1.5, "with their effects bypassed, dB")


func test_the_fallback_keeps_place_and_distance() -> void:
	AudioServer.set_bus_volume_db(add_bus("SFX", &"Master"), -6.0)
	var source := add_source(Signals.pink_noise(), Vector3(30, 0, -40))
	source.bus = &"SFX"
	source.play()
	var rendered := await level()
	var faults: Array[Callable] = [
		AudioServer.set_bus_effect_enabled.bind(1, 0, false),
		AudioServer.remove_bus_effect.bind(1, 0),
	]
	for fault in faults:
		fault.call()
		var sound := await listen()
		check_near(Signals.level_db(sound), rendered, 1.5, "at 50 m, dB")
		check_within(Signals.left_over_right_db(sound), -INF, -4.0, "left over right, dB")
	source.position /= 50.0
	check_near(await level() - rendered, 34.0, 1.5, "at 1 m, dB")
	source.max_distance = 0.9
	check_within(await level(), -INF, SILENT_DB, "beyond max_distance, dB")
	var far := Signals.energy_db(
		await record_shot(add_source(Signals.click(), Vector3.UP * 50), 0.1)
	)
	check_near(far, 3.01 - 33.98, 0.05, "a click from its first sample, dB")


func test_loops_out_of_range_hold_nothing_and_come_back_in_time() -> void:
	var sources: Array[RoomwalkSource3D] = []
	var noise := Signals.noise(0.01)
	for index in 300:
		sources.append(add_source(noise, Vector3(100 * (index + 1), 0, 0)))
		sources[index].max_distance = 20.0
		sources[index].play()
	sources[0].stream = Signals.tone(500)
	var clock := add_player(Signals.tone(500))
	clock.volume_db = -200.0
	clock.bus = &"Master"
	AudioServer.lock()
	clock.play()
	sources[0].play()
	sources[0].get_stream_playback()
	AudioServer.unlock()
	await skip(1.3)
	check(count_voice_buses() == 0 and effect.get_statistics().voices == 0, "they hold nothing")
	camera.position.x = 99.0
	check_near(Signals.hertz(await listen()), 500.0, 15.0, "the first is back, Hz")
	AudioServer.lock()
	var lag := sources[0].get_playback_position() - clock.get_playback_position()
	AudioServer.unlock()
	check_near(1000.0 * lag, 0.0, 0.1, "against a loop that never left, ms")
	check(count_voice_buses() == 1, "it alone has a voice")


func test_the_most_audible_sources_get_the_voices() -> void:
	var hum := Signals.noise(0.001)
	for index in 270:
		add_source(hum, Vector3(0, 0, 60 + index)).play()
	await skip(0.1)
	var near := add_source(Signals.tone(500), Vector3.LEFT)
	near.play()
	check_near(Signals.hertz(await listen()), 500.0, 15.0, "the near one, Hz")
	near.priority = -1
	check_within(await level(), -INF, AUDIBLE_DB, "with a low priority, dB")
	effect.voice_limit = 8
	await skip(SETTLE_SECONDS)
	check(effect.get_statistics().voices == 8, "the limit holds")


func test_a_source_waits_while_it_cannot_process_as_godots_player_does() -> void:
	for type: Variant in [AudioStreamPlayer3D, RoomwalkSource3D]:
		var player: Node3D = type.new()
		player.stream = Signals.tone(500)
		player.autoplay = true
		player.process_mode = Node.PROCESS_MODE_DISABLED
		world.add_child(player)
		await _check_waits(player, "disabled")
		player.process_mode = Node.PROCESS_MODE_INHERIT
		check_within(await level(), AUDIBLE_DB, 0.0, "enabled, dB")
		player.stop()
		get_tree().paused = true
		player.play()
		await _check_waits(player, "played in a pause")
		player.process_mode = Node.PROCESS_MODE_ALWAYS
		check_within(await level(), AUDIBLE_DB, 0.0, "exempt from the pause, dB")
		player.process_mode = Node.PROCESS_MODE_INHERIT
		check_within(await level(), -INF, SILENT_DB, "paused, dB")
		get_tree().paused = false
		check_within(await level(), AUDIBLE_DB, 0.0, "going on, dB")
		player.free()


func test_a_far_room_with_no_walls_leaves_the_bus_alone() -> void:
	effect.response = CHAMBER
	add_player(Signals.noise()).play()
	await until_ready()
	var before := await level(0.6)
	var open_air := RoomwalkResponse.new()
	open_air.preset = "decay:0.5"
	add_room(open_air).position.x = 500.0
	await until_ready()
	check(open_air.get_walls().is_empty(), "it has no walls")
	check_near(await level(0.6), before, 0.01, "in the effect's own room, dB")


func _check_waits(player: Node, when: String) -> void:
	check_within(await level(), -INF, SILENT_DB, "%s %s, dB" % [player.get_class(), when])
	check(player.playing and player.get_playback_position() == 0.0, "it waits at its start")


func _check_faders(send: StringName) -> void:
	var group := add_bus("Group", send)
	var sfx := add_bus("SFX", &"Group")
	var music := add_bus("Music", &"Master")
	stand_in(add_room(CHAMBER))
	var source := add_source(Signals.click(), PLACE)
	source.bus = &"SFX"
	await until_ready()
	await skip(SETTLE_SECONDS)
	var error := Signals.error_db(await record_shot(source, 0.5), reference("source"))
	check_within(error, -INF, -60.0, "against the core, dB")
	source.stream = Signals.noise()
	source.play()
	for part: Array in [[0.0, -80.0], [-80.0, 0.0]]:
		effect.direct_db = part[0]
		effect.reflections_db = part[1]
		effect.residual_db = part[1]
		var full := await level(0.7)
		var changes := [
			[AudioServer.set_bus_volume_db, sfx, -12.0, 0.0, -12.0],
			[AudioServer.set_bus_volume_db, group, -9.0, 0.0, -9.0],
			[AudioServer.set_bus_solo, sfx, true, false, 0.0],
			[AudioServer.set_bus_solo, music, true, false, -INF],
			[AudioServer.set_bus_mute, sfx, true, false, -INF],
		]
		for change: Array in changes:
			change[0].call(change[1], change[2])
			var heard := maxf(await level(0.7) - full, -60.0)
			check_near(heard, maxf(change[4], -60.0), 0.1, change[0].get_method() + ", dB")
			change[0].call(change[1], change[3])
	await next_frame()
	check(not range(AudioServer.bus_count).any(AudioServer.is_bus_solo), "no bus is left solo")
