extends "res://tests/suite.gd"
## The level's own walls and doors.

## The box of `examples/reference.rs`.
const SIZE := Vector3(5, 4, 7)
const CENTRE := Vector3(0, 0.4, -0.5)
const FLOOR: PackedVector2Array = [
	Vector2(-2.5, -4), Vector2(2.5, -4), Vector2(2.5, 3), Vector2(-2.5, 3)
]


func test_every_kind_of_walls_reflects_as_the_core_does() -> void:
	var room := add_room(CHAMBER)
	room.position = Vector3(10, 2, 3)
	room.rotation.y = 0.7
	stand_in(room)
	var source := add_source(Signals.click(), room.global_transform * Vector3(-1.1, 0.3, 0.8))
	room.box_size = SIZE
	room.box_offset = CENTRE
	room.polygon = FLOOR
	room.polygon_ceiling = 2.4
	var cuboid := BoxShape3D.new()
	cuboid.size = SIZE / Vector3(1, 2, 0.5)
	var convex := ConvexPolygonShape3D.new()
	convex.points = range(8).map(AABB(-cuboid.size / 2.0, cuboid.size).get_endpoint)
	var prism := CollisionPolygon3D.new()
	prism.polygon = FLOOR
	prism.depth = 4.0
	prism.rotation.x = PI / 2.0
	prism.position.y = 0.4
	room.add_child(prism)
	var cases := [
		["box", RoomwalkRoom3D.WALLS_REFLECTING_BOX, prism],
		["polygon", RoomwalkRoom3D.WALLS_POLYGON, prism],
		["collision polygon", RoomwalkRoom3D.WALLS_SHAPE, prism],
		["box shape", RoomwalkRoom3D.WALLS_SHAPE, _add_shape(room, cuboid)],
		["convex shape", RoomwalkRoom3D.WALLS_SHAPE, _add_shape(room, convex)],
	]
	for case: Array in cases:
		room.walls = case[1]
		room.shape = room.get_path_to(case[2])
		await until_ready()
		await skip(SETTLE_SECONDS)
		var error := Signals.error_db(await record_shot(source, 0.5), reference("walls"))
		check_within(error, -INF, -50.0, case[0] + " against the core, dB")


func test_a_cylinder_bounds_a_room_and_special_walls_absorb() -> void:
	var room := add_room(CHAMBER)
	room.walls = RoomwalkRoom3D.WALLS_SHAPE
	var cylinder := CylinderShape3D.new()
	cylinder.radius = 4.0
	room.shape = room.get_path_to(_add_shape(room, cylinder))
	effect.direct_db = -80.0
	effect.residual_db = -80.0
	add_source(Signals.noise(), Vector3.LEFT).play()
	await until_ready()
	check_within(await level(), AUDIBLE_DB, 0.0, "the reflections, dB")
	for index in 18:
		var wall := RoomwalkWall.new()
		wall.wall = maxi(index - 15, RoomwalkWall.WALL_SIDE)
		wall.side = index
		wall.absorption = 1.0
		room.special_walls.append(wall)
	check_within(await level(0.6), -INF, SILENT_DB, "between walls that absorb all, dB")


func test_sound_comes_through_the_door_as_far_as_it_is_open() -> void:
	var door := _add_two_rooms()
	var converter := RoomwalkConverter.new()
	world.add_child(converter)
	effect.reflections_db = -80.0
	effect.residual_db = -80.0
	camera.position.x = 2.0
	# It stands straight ahead behind the wall, and the door is to the left.
	var place := Vector3(2, 0, -6)
	for player: Node in [add_source(null, place), add_player_3d(null, place)]:
		player.stream = Signals.pink_noise()
		player.play()
		door.openness = 1.0
		await until_ready()
		var open := await listen(0.5)
		check_within(Signals.left_over_right_db(open), 2.0, INF, "from the door, left over right")
		door.openness = 0.0
		check_within(await level(0.5) - Signals.level_db(open), -30.0, -12.0, "shut, dB")
		door.position.x = 2.0
		door.openness = 1.2
		check_near(Signals.left_over_right_db(await listen(0.5)), 0.0, 0.5, "a door ahead, dB")
		door.position.x = -1.5
		player.free()


func test_bad_walls_and_doors_are_told_once_and_the_level_plays_on() -> void:
	var door := _add_two_rooms()
	var room: RoomwalkRoom3D = world.get_node("Near")
	add_source(Signals.noise(), Vector3(2, 0, -6)).play()
	await until_ready()
	var before := await level(0.7)
	var crossed := PackedVector2Array([FLOOR[0], FLOOR[2], FLOOR[1], FLOOR[3]])
	var faults := [
		[room, "polygon", crossed, "crosses or touches itself"],
		[room, "polygon_ceiling", -5.0, "put the ceiling above the floor"],
		[room, "walls", RoomwalkRoom3D.WALLS_SHAPE, "has no collision shape"],
		[door, "position", Vector3(50, 0, 0), "joins nothing"],
		[door, "size", Vector2.ZERO, "width in metres"],
		[door, "openness", NAN, "openness is out of range"],
	]
	for fault: Array in faults:
		var good: Variant = fault[0].get(fault[1])
		expect_error(fault[3])
		fault[0].set(fault[1], fault[2])
		check_near(await level(), before, 0.1, "after a bad %s, dB" % fault[1])
		fault[0].set(fault[1], good)
		await next_frame()


func test_paths_are_drawn_while_they_are_asked_for() -> void:
	_add_two_rooms()
	var source := add_source(Signals.noise(), Vector3(2, 0, -6))
	source.show_paths = true
	source.play()
	await until_ready()
	await next_frame()
	var view: MeshInstance3D = get_tree().root.get_node("RoomwalkPaths")
	var points: PackedVector3Array = view.mesh.surface_get_arrays(0)[Mesh.ARRAY_VERTEX]
	check(points[0].is_equal_approx(source.position), "a path starts at the source")
	var edge := Vector2(points[1].x, points[1].z)
	check_within(edge.distance_to(Vector2(-1, -4.1)), 0.0, 0.15, "from the door's edge, m")
	source.show_paths = false
	await next_frame()
	await next_frame()
	check(not is_instance_valid(view), "the view is gone")


func test_a_level_is_exported_in_the_files_own_axes() -> void:
	_add_two_rooms()
	var path := "res://tests/exported.json"
	check(RoomwalkLevel.save(world, path) == "", "it is saved")
	var text := FileAccess.get_file_as_string(path)
	var level_file: Dictionary = JSON.parse_string(text)
	var near: Dictionary = level_file.rooms[0]
	check(near.name == "Near" and near.response == "../demo/audio/chamber.wav", "its response")
	check(near.plan[0] == [4.0, 2.5] and near.floor == -1.6, "its plan")
	check(level_file.rooms[1].response == "preset:small-room", "the preset")
	check(level_file.doors[0].position == [4.1, 1.5, -0.55], "the door")
	world.get_node("Far").rotation.x = 0.3
	check(RoomwalkLevel.save(world, path).begins_with("Far: it is tilted"), "a tilt is refused")
	check(FileAccess.get_file_as_string(path) == text, "the file stays whole")


func _add_shape(room: Node3D, shape: Shape3D) -> Node3D:
	var node := CollisionShape3D.new()
	node.shape = shape
	node.position = CENTRE
	node.scale = Vector3(1, 2, 0.5)
	room.add_child(node)
	return node


## The listener's room, one beyond its front wall, and a door on the left. It is added before them.
func _add_two_rooms() -> RoomwalkDoor3D:
	var door := RoomwalkDoor3D.new()
	door.position = Vector3(-1.5, -0.55, -4.1)
	world.add_child(door)
	var preset := RoomwalkResponse.new()
	preset.preset = "small-room"
	for response: RoomwalkResponse in [CHAMBER, preset]:
		var room := add_room(response)
		room.name = "Near" if response == CHAMBER else "Far"
		room.position.z = 0.0 if response == CHAMBER else -7.2
		room.walls = RoomwalkRoom3D.WALLS_POLYGON
		room.polygon = FLOOR
	return door
