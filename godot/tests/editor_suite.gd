@tool
extends EditorPlugin
## Runs its test methods in the editor once that has imported the project, and quits it.

const PATIENCE_MSEC := 60_000

var _failures := 0


# Finding the add-on makes the editor reload its scripts, which would cancel an `await` this early.
func _process(_delta: float) -> void:
	if not EditorInterface.get_resource_filesystem().is_scanning() and has_imported():
		set_process(false)
		_run()


func has_imported() -> bool:
	return true


func open_scene(path: String) -> Node:
	EditorInterface.open_scene_from_path(path)
	var is_open := func() -> bool:
		var root := EditorInterface.get_edited_scene_root()
		return root != null and root.scene_file_path == path
	await until(is_open, path + " opens")
	return EditorInterface.get_edited_scene_root()


## The tooltips of the warning signs in the Scene dock, each on one line.
func warnings() -> String:
	var text := ""
	var dock := EditorInterface.get_base_control().find_children("*", "SceneTreeDock", true, false)
	for tree: Tree in dock[0].find_children("*", "Tree", true, false):
		var item := tree.get_root()
		while item != null:
			for button in item.get_button_count(0):
				var tooltip := item.get_button_tooltip_text(0, button)
				if "configuration warning" in tooltip:
					text += " ".join(tooltip.replace("\n", " ").split(" ", false))
			item = item.get_next_in_tree()
	return text


func until(condition: Callable, claim: String) -> void:
	var deadline := Time.get_ticks_msec() + PATIENCE_MSEC
	while not condition.call() and Time.get_ticks_msec() < deadline:
		await get_tree().create_timer(0.05).timeout
	check(condition.call(), claim)


func check(is_true: bool, claim: String) -> void:
	if not is_true:
		_failures += 1
		print("  not true: ", claim)


func _run() -> void:
	await get_tree().create_timer(2.0).timeout
	for method: Dictionary in get_script().get_script_method_list():
		if method.name.begins_with("test_"):
			_failures = 0
			await call(method.name)
			print("%s %s" % ["failed:" if _failures > 0 else "passed:", method.name])
	get_tree().quit()
