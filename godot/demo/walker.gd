extends CharacterBody3D
## Walks with the keyboard and looks with the mouse. Its camera is the listener.

const METRES_PER_SECOND: float = 2.5
const STRIDE_METRES: float = 1.2
const RADIANS_PER_PIXEL: float = 0.003
const STEEPEST_RADIANS: float = 1.4

var _walked_metres: float = 0.0

@onready var _camera: Camera3D = $Camera
@onready var _hands: AudioStreamPlayer3D = $Hands
@onready var _feet: AudioStreamPlayer3D = $Feet


func _physics_process(_delta: float) -> void:
	var right: float = _held(KEY_D, KEY_RIGHT) - _held(KEY_A, KEY_LEFT)
	var back: float = _held(KEY_S, KEY_DOWN) - _held(KEY_W, KEY_UP)
	velocity = basis * Vector3(right, 0.0, back).normalized() * METRES_PER_SECOND
	move_and_slide()
	_walked_metres += get_position_delta().length()
	if _walked_metres >= STRIDE_METRES:
		_walked_metres = 0.0
		_feet.play()


func _unhandled_input(event: InputEvent) -> void:
	if event is InputEventMouseMotion and Input.mouse_mode == Input.MOUSE_MODE_CAPTURED:
		var turn: Vector2 = -(event as InputEventMouseMotion).relative * RADIANS_PER_PIXEL
		rotate_y(turn.x)
		_camera.rotation.x = clampf(
			_camera.rotation.x + turn.y, -STEEPEST_RADIANS, STEEPEST_RADIANS
		)
	elif event is InputEventMouseButton and event.is_pressed():
		Input.mouse_mode = Input.MOUSE_MODE_CAPTURED
	elif event.is_action_pressed("ui_cancel"):
		Input.mouse_mode = Input.MOUSE_MODE_VISIBLE
	elif event.is_action_pressed("ui_select"):
		_hands.play()


func _held(key: Key, other: Key) -> float:
	return float(Input.is_physical_key_pressed(key) or Input.is_physical_key_pressed(other))
