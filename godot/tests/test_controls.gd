extends "res://tests/suite.gd"
## Properties and methods do what they say, while it plays.

const AHEAD := Vector3(0, 0, -2)


func test_the_effects_levels_and_modes() -> void:
	var player := add_player(Signals.noise())
	player.play()
	var plain := Signals.decibels(0.25 * 0.25 / 3.0)
	check_near(await level(), plain, 0.3, "with no room the bus passes, dB")
	effect.mode = AudioEffectRoomwalk.MODE_SEND
	check_within(await level(), -INF, SILENT_DB, "a send with no room, dB")
	effect.dry = 0.5
	check_near(await level(), plain - 6.02, 0.3, "half of it dry, dB")
	effect.dry = 0.0
	effect.mode = AudioEffectRoomwalk.MODE_INSERT
	effect.response = CHAMBER
	await until_ready()
	for part: String in ["direct_db", "reflections_db", "residual_db"]:
		for other: String in ["direct_db", "reflections_db", "residual_db"]:
			effect.set(other, 0.0 if other == part else -80.0)
		var full := await level(0.6)
		check(full > AUDIBLE_DB, part + " alone is audible")
		effect.set(part, -10.0)
		check_near(await level(0.6) - full, -10.0, 0.2, part)


func test_the_output_changes_while_it_plays() -> void:
	add_room(CHAMBER)
	add_source(Signals.noise(), Vector3(-2, 0, -1)).play()
	await until_ready()
	var before := await listen(0.6)
	var changes := [
		["order", 1],
		["quality", AudioEffectRoomwalk.QUALITY_EXACT],
		["normalize", false],
		["output", AudioEffectRoomwalk.OUTPUT_SPEAKERS],
	]
	for change: Array in changes:
		effect.set(change[0], change[1])
		await check_audible("the change of " + change[0])
		await until_ready()
		var after := await listen(0.6)
		check_within(Signals.level_db(after), AUDIBLE_DB, 0.0, change[0] + ", dB")
		if change[0] != "quality":
			var difference := Signals.energies(after) / Signals.energies(before) - Vector2.ONE
			check(difference.length() > 0.005, change[0] + " changes the sound")
		before = after


func test_a_source_has_the_controls_of_a_player() -> void:
	var source := add_source(Signals.tone(500), AHEAD)
	source.play(0.5)
	check(
		source.playing and source.get_playback_position() == 0.5, "it plays from where it is told"
	)
	var full := await level()
	source.volume_linear = 0.5
	check_near(source.volume_db, -6.02, 0.01, "volume_linear in dB")
	check_near(await level() - full, -6.02, 0.1, "half the volume, dB")
	source.pitch_scale = 2.0
	check_near(Signals.hertz(await listen()), 1000.0, 15.0, "twice the pitch, Hz")
	source.stream_paused = true
	check_within(await level(), -INF, SILENT_DB, "paused, dB")
	source.stream_paused = false
	source.seek(0.25)
	check(source.get_playback_position() == 0.25, "it seeks")
	check_within(await level(), AUDIBLE_DB, 0.0, "going on, dB")
	get_tree().paused = true
	check_within(await level(), -INF, SILENT_DB, "with the game paused, dB")
	get_tree().paused = false
	source.max_distance = 1.9
	check_within(await level(0.6), -INF, SILENT_DB, "beyond max_distance, dB")
	source.max_distance = 0.0
	check_within(await level(), AUDIBLE_DB, 0.0, "with no limit, dB")
	source.stop()
	check(not source.playing, "it has stopped")
	check_within(await level(), -INF, SILENT_DB, "stopped, dB")


func test_polyphony_and_duplicates() -> void:
	var source := add_source(Signals.click(), AHEAD)
	var one := Signals.energy_db(await record_shot(source, 0.1))
	source.max_polyphony = 2
	source.volume_db = -20.0
	var copy: RoomwalkSource3D = source.duplicate()
	world.add_child(copy)
	var twice := func() -> void:
		# Both begin in one mix step.
		AudioServer.lock()
		copy.play()
		copy.play()
		copy.get_stream_playback()
		AudioServer.unlock()
	await hush()
	check_near(Signals.energy_db(await record(0.1, twice)) - one, -13.98, 0.1, "two at once, dB")


func test_a_source_that_is_placed_after_play_starts_in_that_place() -> void:
	var source := add_source(Signals.click(), Vector3.RIGHT)
	var shoot := func() -> void:
		source.play()
		OS.delay_msec(200)
		source.position = 2.0 * Vector3.LEFT
	var error := Signals.error_db(await record(0.1, shoot), reference("left").slice(0, 1024))
	check_within(error, -INF, -60.0, "against the core's left, dB")


func test_occlusion_and_doppler() -> void:
	var source := add_source(Signals.noise(), AHEAD)
	source.play()
	var open := await level()
	source.occlusion = 1.0
	check_within(await level() - open, -45.0, -15.0, "occluded, dB")
	source.occlusion = 0.0
	source.stream = Signals.click()
	source.position = 34.3 * Vector3.FORWARD
	var at_once := add_source(Signals.click(), Vector3.LEFT * 34.3)
	source.doppler = true
	var both := func() -> void:
		AudioServer.lock()
		for each: RoomwalkSource3D in [source, at_once]:
			each.play()
			each.get_stream_playback()
		AudioServer.unlock()
	await skip(SETTLE_SECONDS)
	var sound := await record(0.3, both)
	var first := Signals.peak_frame(sound)
	var second := Signals.peak_frame(sound.slice(first + 1000)) + 1000
	check_near(1000.0 * second / Signals.frames(1.0), 100.0, 2.0, "the flight over 34.3 m, ms")


func test_a_sources_own_controls() -> void:
	var source := add_source(Signals.noise(), AHEAD)
	source.play()
	var full := await level()
	# It faces away from the listener.
	var changes := [
		[{"near_distance": 4.0}, -6.02, 0.1],
		[{"radius": 8.0}, -12.04, 2.5],
		[{"direct_db": -9.0}, -9.0, 0.1],
		[{"directivity": 1.0}, -35.0, 15.0],
		[{"directivity": 1.0, "rotation": Vector3(0, PI, 0)}, 0.0, 0.1],
		[{"cone_outer_angle": 90.0, "cone_outer_db": -3.0}, -4.0, 1.0],
		[{"whole_occlusion": 1.0, "occlusion_loss_db": Vector3.ONE * 7.0}, -7.0, 0.1],
		[{"air_absorption": 100.0}, -10.0, 7.0],
		[{"attached_to_listener": true, "position": AHEAD / 8.0}, 6.02, 0.1],
	]
	for change: Array in changes:
		var former: Array = change[0].keys().map(source.get)
		for property: String in change[0]:
			source.set(property, change[0][property])
		check_near(await level(0.5) - full, change[1], change[2], "%s, dB" % change[0])
		for property: String in change[0]:
			source.set(property, former.pop_front())
	source.position = Vector3.LEFT * 0.25
	source.stream = Signals.tone(200)
	source.play()
	var far_field := Signals.left_over_right_db(await listen())
	source.near_field = true
	check_within(
		Signals.left_over_right_db(await listen()) - far_field, 3.0, 12.0, "near field, dB"
	)


func test_streams_that_scripts_drive() -> void:
	var source := add_source(AudioStreamPolyphonic.new(), 2.0 * Vector3.LEFT)
	source.play()
	var playback: AudioStreamPlaybackPolyphonic = source.get_stream_playback()
	playback.play_stream(Signals.noise())
	check_within(
		Signals.left_over_right_db(await listen()), 6.0, INF, "polyphonic, left over right"
	)
	var music := AudioStreamInteractive.new()
	music.clip_count = 2
	for clip in 2:
		music.set_clip_name(clip, str(clip))
		music.set_clip_stream(clip, Signals.tone(500 * (clip + 1)))
	source.stream = music
	source.play()
	check_near(Signals.hertz(await listen()), 500.0, 15.0, "the first clip, Hz")
	source.set("parameters/switch_to_clip", "1")
	check_near(Signals.hertz(await listen(1.5)), 1000.0, 15.0, "the second clip, Hz")


func test_autoplay_waits_for_the_room() -> void:
	var room := add_room(HALL.duplicate())
	var source := RoomwalkSource3D.new()
	source.stream = Signals.click()
	source.autoplay = true
	world.add_child(source)
	check(source.playing, "it counts as playing")
	await source.finished
	check(room.is_room_ready(), "the room was ready")


func test_analysis_runs_beside_the_main_thread_and_signals() -> void:
	var response: RoomwalkResponse = HALL.duplicate()
	var room := add_room(response)
	response.analyze()
	check(not response.is_analyzed(), "the call does not wait for the analysis")
	await response.analyzed
	await room.room_ready
	check(room.is_room_ready() and response.is_analyzed(), "it is ready")
	var miss := response.get_source_position().distance_to(Vector3(-1.6, 0.1, -5.0))
	check_within(miss, 0.0, 0.15, "the loudspeaker against the simulation's, m")
	check(response.get_image_sources().size() >= 6, "there are image sources")
	var floors := response.get_walls().filter(
		func(wall: Plane) -> bool: return wall.normal.y > 0.98
	)
	check(
		floors.any(func(wall: Plane) -> bool: return absf(wall.d + 1.6) < 0.2), "a floor is found"
	)
	response.source_distance = 8.0
	await room.room_ready
	check_near(response.get_source_position().length(), 8.0, 0.01, "the distance that was set, m")


func test_a_preset_needs_no_file() -> void:
	var response := RoomwalkResponse.new()
	for preset: String in ["small-room", "decay:0.5"]:
		response.preset = preset
		check(not response.is_analyzed(), "a new preset needs a new analysis")
		response.analyze()
		await until(response.is_analyzed, "it is generated")
		check(response.get_source_position().z < 0.0, "its source is in front")
	response.preset = "moon"
	response.analyze()
	await until(func() -> bool: return "small-room" in response.get_error(), "it lists the presets")


func test_bad_input_is_told_once_and_the_room_plays_on() -> void:
	var room := add_room(CHAMBER)
	effect.mode = AudioEffectRoomwalk.MODE_SEND
	add_source(Signals.noise(), Vector3.LEFT).play()
	await until_ready()
	var before := await level(0.6)
	var damaged := RoomwalkResponse.new()
	damaged.data = CHAMBER.data.slice(0, 30)
	var future: RoomwalkResponse = CHAMBER.duplicate()
	future.storage_version = 99
	var faults := [
		[room, "response", damaged, "truncated"],
		[room, "response", RoomwalkResponse.new(), "the response is empty"],
		[room, "response", future, "a later Roomwalk"],
		[room, "boundary", 7, "boundary is 7"],
		[room, "blend_distance", NAN, "blend distance"],
		[effect, "order", 12, "order is 12"],
		[effect, "residual_db", 200.0, "at most 60 dB"],
		[effect, "hrtf", RoomwalkHrtf.new(), "the HRTF"],
	]
	for fault: Array in faults:
		var good: Variant = fault[0].get(fault[1])
		expect_error(fault[3])
		fault[0].set(fault[1], fault[2])
		if fault[0] == room:
			check(fault[3] in await room.room_failed, "the signal gives the reason")
		await until_ready()
		check_near(await level(0.6), before, 1.0, "after a bad %s, dB" % fault[1])
		fault[0].set(fault[1], good)
		await until_ready()
