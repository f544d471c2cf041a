extends RoomwalkDoor3D
## Opens and shuts at a key. The leaf follows the openness.

const SWING_SECONDS: float = 1.2

var _is_open: bool = false

@onready var _hinge: Node3D = $Hinge


func _physics_process(delta: float) -> void:
	openness = move_toward(openness, float(_is_open), delta / SWING_SECONDS)
	_hinge.rotation.y = openness * PI / 2.0


func _unhandled_key_input(event: InputEvent) -> void:
	if event.is_pressed() and not event.is_echo():
		_is_open = _is_open != ((event as InputEventKey).physical_keycode == KEY_E)
