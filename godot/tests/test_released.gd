extends "res://tests/suite.gd"
## The project in `released/` sounds as it did with the add-on that saved it.

## Where the direct sound, the reflections and the tail end, in seconds after the peak.
const ENDS: Array[float] = [0.003, 0.08, 0.4]
## The energy of each in the left and the right ear, as that add-on played them, in dB.
const SOURCE: Array[Vector2] = [Vector2(-21.7, -30.3), Vector2(-23.0, -23.1), Vector2(-26.4, -26.4)]
const PLAYER: Array[Vector2] = [Vector2(-20.1, -23.8), Vector2(-17.9, -20.4), Vector2(-23.1, -23.0)]
const IN_OWN_ROOM: Array[Vector2] = [
	Vector2(-19.9, -23.0), Vector2(-15.4, -16.5), Vector2(-28.6, -28.8)
]


func test_it_sounds_as_it_did() -> void:
	use_layout("res://default_bus_layout.tres", 2)
	camera.free()
	var game: Node = load("res://game.tscn").instantiate()
	world.add_child(game)
	await until_ready()
	await skip(SETTLE_SECONDS)
	await _check_shot(game.get_node("Source"), SOURCE)
	await _check_shot(game.get_node("Player"), PLAYER)
	game.get_node("Camera").position = Vector3(0.4, 0.2, 0.3)
	await skip(SETTLE_SECONDS)
	await _check_shot(game.get_node("Player"), IN_OWN_ROOM)


func _check_shot(player: Node, expected: Array[Vector2]) -> void:
	player.stream = Signals.click()
	var sound := await record_shot(player, 0.5)
	var peak := Signals.peak_frame(sound)
	var start := 0
	for part in ENDS.size():
		var end := peak + Signals.frames(ENDS[part])
		var energies := Signals.energies(sound.slice(start, end))
		for ear in 2:
			var what := "%s, part %d, ear %d, dB" % [player.name, part, ear]
			check_near(Signals.decibels(energies[ear]), expected[part][ear], 0.5, what)
		start = end
