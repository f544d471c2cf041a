extends "res://tests/suite.gd"
## Several instances of the effect are one renderer. It runs on stereo and on surround devices.

enum { FRONT, CENTRE, REAR, SIDE }


func test_the_sound_is_neither_doubled_nor_hurried() -> void:
	stand_in(add_room(CHAMBER))
	var source := add_source(Signals.click(), Vector3(-1.1, 0.3, 0.8))
	var player := add_player(Signals.click())
	await until_ready()
	await skip(SETTLE_SECONDS)
	await _check_same(source, "source")
	await _check_same(player, "bus")
	AudioServer.add_bus_effect(1, AudioEffectAmplify.new(), 0)
	await _check_same(source, "source")
	# By now the channels that headphones do not use have fallen asleep, and they wake again.
	await skip(2.5)
	await _check_same(player, "bus")
	AudioServer.add_bus_effect(1, effect)
	await _check_same(source, "source")
	await _check_same(player, "bus")


func test_each_loudspeaker_gets_its_own_channel() -> void:
	effect.output = AudioEffectRoomwalk.OUTPUT_SPEAKERS
	await until_ready()
	print("pairs: ", AudioServer.get_bus_channels(0))
	var speakers := [[30, FRONT, 0], [-30, FRONT, 1]]
	match AudioServer.get_speaker_mode():
		AudioServer.SPEAKER_SURROUND_51:
			speakers += [[0, CENTRE, 0], [110, REAR, 0], [-110, REAR, 1]]
		AudioServer.SPEAKER_SURROUND_71:
			speakers += [
				[0, CENTRE, 0], [150, REAR, 0], [-150, REAR, 1], [90, SIDE, 0], [-90, SIDE, 1]
			]
	for speaker: Array in speakers:
		var place := Vector3.FORWARD.rotated(Vector3.UP, deg_to_rad(speaker[0]))
		var pairs := await record_pairs(0.1, add_source(Signals.click(), place).play)
		var total := 0.0
		for pair in pairs:
			total += Signals.energies(pair).dot(Vector2.ONE)
		var share: float = Signals.energies(pairs[speaker[1]])[speaker[2]] / total
		check_within(share, 0.6, 1.001, "the share of the loudspeaker at %d degrees" % speaker[0])


func test_a_send_hears_every_channel() -> void:
	effect.mode = AudioEffectRoomwalk.MODE_SEND
	effect.response = CHAMBER
	await until_ready()
	var player := add_player(Signals.noise())
	player.mix_target = AudioStreamPlayer.MIX_TARGET_CENTER
	player.play()
	check_within(await level(), AUDIBLE_DB, 0.0, "the centre's reverberation, dB")


func test_a_converted_player_has_godots_power_on_its_own_bus() -> void:
	effect.output = AudioEffectRoomwalk.OUTPUT_SPEAKERS
	AudioServer.set_bus_volume_db(add_bus("SFX", &"Master"), -6.0)
	add_player_3d(Signals.noise(), Vector3(-9, 0, 12), &"SFX").play()
	var plain := await _power_db()
	world.add_child(RoomwalkConverter.new())
	await until_ready()
	check_near(await _power_db(), plain, 0.2, "against Godot, dB")
	check(effect.get_statistics().voices == 1, "it is converted")


## Of all channels but the LFE.
func _power_db() -> float:
	await skip(SETTLE_SECONDS)
	var pairs := await record_pairs(0.1)
	var power := 0.0
	for pair in pairs.size():
		power += Signals.energies(pairs[pair]).dot(Vector2(1, int(pair != CENTRE)))
	return Signals.decibels(power)


func _check_same(player: Node, case: String) -> void:
	await hush()
	var pairs := await record_pairs(0.5, player.play)
	check_within(Signals.error_db(pairs[FRONT], reference(case)), -INF, -60.0, case + ", dB")
	for pair: PackedVector2Array in pairs.slice(1):
		check(Signals.level_db(pair) < SILENT_DB, "only the front pair sounds")
