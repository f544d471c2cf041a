//! A source's own levels, and its occlusion in three bands.

use glam::vec3;
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

#[test]
fn a_source_has_levels_of_its_own_beside_the_engines() {
    for room in &*ROOMS {
        let [mut own, mut shared] = [(); 2].map(|()| Rig::playing(&Settings::default(), room));
        own.set_source_levels(MAIN, MixLevels::from_gains(0.5, 3.0, 0.25)).unwrap();
        own.set_gains(0.5, 0.5, 2.0).unwrap();
        shared.set_gains(0.25, 1.5, 0.5).unwrap();
        assert!(error_db(&own.response(24_000), &shared.response(24_000)) < -100.0);
        // Another source keeps its own.
        let other = [&own, &shared].map(|rig| add_source(rig, false))[0];
        shared.set_gains(0.5, 0.5, 2.0).unwrap();
        let [got, expected] = [&mut own, &mut shared].map(|rig| {
            rig.reset();
            rig.play(&[(other, &impulse(24_000))], |_, _| 256)
        });
        assert_eq!(got, expected);
    }
}

#[test]
fn either_occlusion_takes_its_share_of_the_loss_in_each_band() {
    let (bands, place) = ([60.0, 800.0, 12e3], vec3(3.0, 1.0, 0.0));
    for room in &*ROOMS {
        let mut rig = Rig::playing(&first_order(), room);
        rig.set_source_position(MAIN, Some(place.into())).unwrap();
        let mut gains = |direct, whole, loss: Option<[f32; 3]>| {
            rig.set_source_occlusion(MAIN, direct).unwrap();
            rig.set_source_whole_occlusion(MAIN, whole).unwrap();
            rig.set_source_occlusion_loss(MAIN, loss.map(OcclusionLoss::from)).unwrap();
            rig.parts(&impulse(80_000)).map(|part| bands.map(|hz| gain_db_at(&part[0], hz)))
        };
        let open = gains(0.0, 0.0, None);
        for (direct, whole, loss) in [
            (1.0, 0.0, [10.0, 25.0, 45.0]),
            (0.0, 1.0, [6.0, 18.0, 40.0]),
            (0.5, 0.25, [20.0, 0.0, 12.0]),
            (0.0, 0.0, [9.0; 3]),
        ] {
            let got = gains(direct, whole, Some(loss));
            for (part, amount) in [whole, whole + direct].into_iter().enumerate() {
                (0..3).for_each(|band| {
                    assert_near(
                        open[part][band] - got[part][band],
                        (amount * loss[band]).into(),
                        0.5,
                    )
                });
            }
        }
        // With no loss of its own, all of it gets what the direct sound's occlusion takes.
        let (direct, whole) = (gains(0.7, 0.0, None), gains(0.0, 0.7, None));
        for (part, band) in (0..2).flat_map(|part| (0..3).map(move |band| (part, band))) {
            assert_near(whole[part][band] - open[part][band], direct[1][band] - open[1][band], 0.1);
        }
    }
}
