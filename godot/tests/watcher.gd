extends Node
## Notes the bus and the area mask of its parent, whenever a game's script could look at them.

var seen := {}


func _process(_delta: float) -> void:
	look()


func _physics_process(_delta: float) -> void:
	look()


func look() -> void:
	seen[[get_parent().bus, get_parent().area_mask]] = true
