extends Label
## Shows the keys and the load, and switches Roomwalk and the buses.

const KEYS: String = """Click, then look with the mouse. Esc frees it.
W A S D: walk    Space: clap    E: open or shut the door in the hall
C: compare (now %s)    P: show paths    O: output (%s)
1: music (%s)    2: effects (%s)    3: steps (%s)
%s"""
const CATEGORIES: Array[StringName] = [&"Music", &"Effects", &"Steps"]

@onready var _converter: RoomwalkConverter = $"../Converter"
@onready var _effect: AudioEffectRoomwalk = _converter.get_effect()


func _process(_delta: float) -> void:
	var states: Array[String] = ["Roomwalk" if _converter.enabled else "Godot's own sound"]
	states.append(["headphones", "speakers"][_effect.output])
	for category: StringName in CATEGORIES:
		states.append(
			"off" if AudioServer.is_bus_mute(AudioServer.get_bus_index(category)) else "on"
		)
	var busy: String = "%.0f%% of one core" % (100.0 * _effect.get_statistics().load)
	states.append(busy if _effect.is_ready() else "Loading...")
	text = KEYS % states


func _unhandled_key_input(event: InputEvent) -> void:
	if not event.is_pressed() or event.is_echo():
		return
	var key: Key = (event as InputEventKey).physical_keycode
	match key:
		KEY_C:
			_converter.enabled = not _converter.enabled
		KEY_P:
			_converter.show_paths = not _converter.show_paths
		KEY_O:
			_effect.output = 1 - _effect.output
		KEY_1, KEY_2, KEY_3:
			var bus: int = AudioServer.get_bus_index(CATEGORIES[key - KEY_1])
			AudioServer.set_bus_mute(bus, not AudioServer.is_bus_mute(bus))
