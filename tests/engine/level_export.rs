//! A scene that is written as a level file has the same paths when that is loaded.

use roomwalk::level_file::{Response, RoomEntry, level_text};
use roomwalk::*;

use crate::signals::assert_near;

const PRESET: &str = "preset:small-room";

fn godot() -> Settings {
    let mut settings = Settings::default();
    settings.space = Space::with_unit(Axes::Godot, 2.0).unwrap();
    settings
}

/// A place in a building that stands turned and away from the origin.
fn at([x, y, z]: [f32; 3]) -> Pose {
    let position = [20.0 + 0.8 * x + 0.6 * z, 3.0 + y, -0.6 * x + 0.8 * z];
    Pose { position, forward: [-0.6, 0.0, -0.8], up: [0.0, 1.0, 0.0] }
}

fn building() -> ([Placement; 2], Door) {
    let [mut boxed, mut concave] = [Placement::default(), Placement::default()];
    (boxed.pose, boxed.reflects, boxed.gain_db) = (at([1.0, 0.0, 1.0]), true, -3.0);
    boxed.wall_box = Some(WallBox { pose: at([0.0; 3]), size: [8.0, 6.0, 12.0] });
    let mut curtain = WallMaterial::new(WallId::Side(1));
    curtain.absorption = Some(0.8);
    boxed.materials.push(curtain);
    let corners =
        vec![[4.0, -6.0], [16.0, -6.0], [16.0, 9.0], [10.0, 9.0], [10.0, 2.0], [4.0, 2.0]];
    let mut plan = FloorPlan::new(corners, -3.0, 4.0);
    plan.pose = at([0.0; 3]);
    (concave.pose, concave.floor_plan, concave.reflects) = (at([9.0, 0.0, -2.0]), Some(plan), true);
    concave.planes.push(Plane { normal: [0.0, -2.0, 0.2], distance: 12.0 });
    let door = Door::new(Pose { forward: [0.8, 0.0, -0.6], ..at([4.0, -1.0, -2.0]) }, 2.0, 4.0);
    ([boxed, concave], door)
}

fn text(placements: &[Placement], door: &Door) -> Result<String> {
    let space = godot().space;
    let entry = |(index, placement)| RoomEntry {
        name: format!("\"room\" {index}"),
        response: Response { files: vec![PRESET.into()], options: LoadOptions::default() },
        placement: space.level_placement(placement).unwrap(),
    };
    let rooms: Vec<_> = placements.iter().enumerate().map(entry).collect();
    level_text(
        &rooms,
        &[LevelDoor { name: "gate".into(), door: space.level_door(door)?, openness: 0.5 }],
    )
}

#[test]
fn an_exported_level_has_the_paths_of_its_scene() {
    let ((placements, door), room) =
        (building(), Room::from_file(PRESET, &Default::default()).unwrap());
    let [scene, loaded] = [(); 2].map(|()| Engine::new(&godot()).unwrap().0);
    placements.iter().for_each(|placement| _ = scene.add_room(&room, placement).unwrap());
    scene.add_door(&door, 0.5).unwrap();
    let no_files = |_: &str| Err::<Vec<u8>, _>(std::io::ErrorKind::NotFound.into());
    let level = Level::from_bytes(text(&placements, &door).unwrap().as_bytes(), no_files).unwrap();
    assert_eq!(level.find_room("\"room\" 1"), Some(1));
    loaded.set_level(&level).unwrap();

    let places = [[-2.0, 0.4, 3.0], [1.3, -0.7, -2.2], [13.0, 0.3, 7.0], [6.1, 0.9, -3.0]].map(at);
    for (listener, source) in [(0, 1), (2, 3), (0, 2)] {
        let [expected, got] = [&scene, &loaded].map(|engine| {
            engine.set_listener(&places[listener]).unwrap();
            engine.set_source_position(SourceId::MAIN, Some(places[source].position)).unwrap();
            engine.source_paths(SourceId::MAIN).unwrap()
        });
        assert!(!expected.is_empty() && got.len() == expected.len());
        for (got, expected) in got.iter().zip(&expected) {
            assert_near(got.gain_db.into(), expected.gain_db.into(), 0.02);
        }
    }
}

#[test]
fn what_the_format_cannot_hold_is_named() {
    let (mut placements, mut door) = building();
    door.pose.up = [0.0, 1.0, 0.3];
    assert!(text(&placements, &door).unwrap_err().to_string().starts_with("gate: it is tilted"));
    placements[1].boundary = Boundary::Hold;
    assert!(
        text(&placements, &door)
            .unwrap_err()
            .to_string()
            .contains("1: a level file holds only zones")
    );
}
