//! Rooms and outputs that have been packed for another instance sound as those that have not.

use roomwalk::packing::{Pack, Unpacker, Variants};
use roomwalk::simulation::Shoebox;
use roomwalk::*;

/// Pieces of this odd size cut through numbers.
const PIECE_BYTES: usize = 4099;

fn sent<T: Pack + 'static>(value: &T) -> T {
    let (mut bytes, mut unpacker) = (Vec::new(), Unpacker::default());
    value.pack(&mut bytes);
    let mut results: Vec<_> = bytes.chunks(PIECE_BYTES).map(|piece| unpacker.feed(piece)).collect();
    results.pop().flatten().expect("the last piece completes it")
}

fn render(
    (engine, mut renderer): (Engine, Renderer),
    room: &Room,
    placement: &Placement,
) -> Vec<f32> {
    engine.add_room(room, placement).unwrap();
    engine.set_source_position(SourceId::MAIN, Some([2.0, 1.0, 0.0])).unwrap();
    let channels = engine.output().channels();
    let (mut input, mut output) = (vec![0.0; 24_000], vec![0.0; 24_000 * channels]);
    input[0] = 1.0;
    renderer.process(&input, Output::Interleaved(&mut output, channels)).unwrap();
    output
}

#[test]
fn what_was_packed_renders_the_same_samples() {
    let mut walled = Placement::default();
    let corners = vec![[-3.0, -3.0], [5.0, -3.0], [5.0, 4.0], [-3.0, 4.0]];
    (walled.floor_plan, walled.reflects) = (Some(FloorPlan::new(corners, -1.5, 2.0)), true);
    for (method, placement, kind) in [
        (Method::Refined, Placement::default(), OutputKind::Binaural),
        (Method::Paper, Placement::default(), OutputKind::Ambix),
        (Method::Refined, walled, OutputKind::Surround51),
    ] {
        let mut options = LoadOptions::default();
        options.method = method;
        let channels = Shoebox { seconds: 0.4, ..Shoebox::default() }.channels();
        let room = Room::from_samples(channels, 48_000, &options).unwrap();
        for &quality in Quality::VARIANTS {
            let mut settings = Settings::default();
            (settings.output.kind, settings.output.quality) = (kind, quality);
            let wanted = render(Engine::new(&settings).unwrap(), &room, &placement);
            assert!(wanted.iter().any(|sample| sample.abs() > 0.01));

            let output = sent(&settings.output.prepare().unwrap());
            let packed = PortableRoom::new(&room, &placement, settings.space, &settings.output);
            let engine = Engine::with_prepared_output(&settings, Some(output)).unwrap();
            let heard = render(engine, sent(&packed.unwrap()).room(), &placement);
            assert!(heard == wanted, "{method:?}, {kind:?}, {quality:?}");
        }
    }
}
