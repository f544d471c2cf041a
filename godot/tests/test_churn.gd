extends "res://tests/suite.gd"
## Scenes, sources, effects and buses come and go while it plays.

const MAX_VOICES := 256


func test_50_scene_reloads() -> void:
	# Only a room and a source together make any sound.
	effect.mode = AudioEffectRoomwalk.MODE_SEND
	get_tree().change_scene_to_file("res://tests/level.tscn")
	for reload in 50:
		await next_frame()
		get_tree().current_scene.get_node("Source").stream = Signals.noise()
		get_tree().current_scene.get_node("Source").play()
		await until_ready()
		await hush()
		await check_audible("scene %d" % reload)
		get_tree().reload_current_scene()
	await next_frame()
	get_tree().unload_current_scene()
	await until(_is_idle, "nothing is left")
	check_within(AudioServer.bus_count, 3, 6, "buses")


func test_600_one_shots_each_sound_once() -> void:
	effect.output = AudioEffectRoomwalk.OUTPUT_SPEAKERS
	await until_ready()
	var click := Signals.click()
	var one := _sum(await record_shot(add_source(click, Vector3.FORWARD), 0.1))
	var shoot := func() -> void:
		for shot in 30:
			var source := add_source(click, Vector3.FORWARD)
			source.finished.connect(source.queue_free)
			source.play()
	for volley in 20:
		check_near(_sum(await record(0.1, shoot)) / one, 30.0, 0.01, "clicks in volley %d" % volley)
	await until(_is_idle, "all have rung out")
	check(world.get_child_count() == 2, "all have been freed")
	check_within(AudioServer.bus_count, 32, 100, "buses")


func test_hundreds_at_once_in_a_room() -> void:
	add_room(CHAMBER)
	await until_ready()
	var sources: Array[RoomwalkSource3D] = []
	var noise := Signals.noise(0.01)
	for index in MAX_VOICES + 1:
		sources.append(add_source(noise, Vector3.LEFT.rotated(Vector3.UP, index)))
		sources[index].play()
	await skip(0.1)
	await check_audible("the crowd")
	check(effect.get_statistics().sources == MAX_VOICES, "all voices sound")
	for source: RoomwalkSource3D in sources.slice(0, MAX_VOICES):
		source.free()
	await skip(0.1)
	await hush()
	var last := await level()
	check_within(last, -65.0, 0.0, "the one that had to wait, dB")


func test_effects_come_and_go() -> void:
	add_room(CHAMBER)
	add_source(Signals.noise(), Vector3.LEFT).play()
	await until_ready()
	var before := await level(0.6)
	for turn in 10:
		AudioServer.add_bus_effect(1, AudioEffectAmplify.new(), turn % 2)
		AudioServer.swap_bus_effects(1, 0, 1)
		check_near(await level(0.0), before, 0.01, "with another effect, dB")
		AudioServer.remove_bus_effect(1, 1 - turn % 2)
	for turn in 10:
		AudioServer.remove_bus_effect(1, 0)
		await _check_fallback("without the effect")
		if turn % 2 == 0:
			effect = AudioEffectRoomwalk.new()
		AudioServer.add_bus_effect(1, effect)
		await until_ready()
		check_near(await level(), before, 0.5, "with the effect back, dB")
	AudioServer.set_bus_bypass_effects(1, true)
	await _check_fallback("bypassed")


func test_buses_come_and_go() -> void:
	add_source(Signals.noise(), Vector3.LEFT).play()
	var before := await level()
	var changes: Array[Callable] = [
		set_up_buses,
		AudioServer.move_bus.bind(1, -1),
		AudioServer.remove_bus.bind(1),
		AudioServer.remove_bus.bind(2),
		AudioServer.set_bus_name.bind(1, "Renamed"),
		_save_and_load_the_buses,
	]
	for change in changes:
		AudioServer.lock()
		change.call()
		AudioServer.unlock()
		await until_ready()
		check_near(await level(), before, 0.01, "after %s, dB" % change.get_method())


func test_a_source_leaves_the_tree_and_returns() -> void:
	var source := add_source(Signals.noise(), Vector3.LEFT)
	source.play()
	var before := await level()
	source.reparent(self)
	check_near(await level(), before, 0.01, "under another parent, dB")
	remove_child(source)
	check_within(await level(), -INF, SILENT_DB, "outside the tree, dB")
	world.add_child(source)
	check_near(await level(), before, 0.01, "back again, dB")


## As the options menus of some games do.
func _save_and_load_the_buses() -> void:
	var capture := AudioServer.get_bus_effect(0, 0)
	ResourceSaver.save(AudioServer.generate_bus_layout(), "user://buses.tres")
	AudioServer.set_bus_layout(load("user://buses.tres"))
	AudioServer.remove_bus_effect(0, 0)
	AudioServer.add_bus_effect(0, capture)
	effect = AudioServer.get_bus_effect(1, 0)


func _is_idle() -> bool:
	var statistics := effect.get_statistics()
	return statistics.sources == 0 and statistics.rooms == 0


## Adds up over clicks, whichever mix step each began in.
func _sum(sound: PackedVector2Array) -> float:
	var sum := 0.0
	for frame in sound:
		sum += frame.x
	return sum


func _check_fallback(when: String) -> void:
	var sound := await listen(0.05)
	check(Signals.level_db(sound) > AUDIBLE_DB, "the source is heard " + when)
	check(Signals.left_over_right_db(sound) > 10.0, "the source is on the left " + when)
