//! Lends the sources their delay lines. Where there are too few, those with reflections get them.

use super::source::Source;
use super::spares::Spares;

/// Follows the dealing of the budget. It takes the banks from a source that has no line, or whose
/// line lacks some of its sound, since its reflections would then start with a click.
pub fn lend_lines(spares: &mut Spares, sources: &mut [Option<Box<Source>>], awake: &[usize]) {
    let mut missing = 0;
    each(sources, awake, |source| {
        source.note_grants();
        missing += usize::from(source.needs_line() && !source.line.has_samples());
    });
    each(sources, awake, |source| {
        if spares.samples.len() < missing && !source.needs_line() {
            spares.samples.extend(source.line.take_samples());
        }
    });
    for is_needed in [true, false] {
        each(sources, awake, |source| {
            if source.needs_line() == is_needed && !source.line.has_samples() {
                spares.samples.pop().into_iter().for_each(|it| source.line.lend_samples(it));
            }
        });
    }
    each(sources, awake, |source| {
        if !source.line.holds_all_since(source.sound_start()) {
            source.sends.iter_mut().flatten().for_each(|send| send.granted = 0);
        }
    });
}

fn each(sources: &mut [Option<Box<Source>>], awake: &[usize], mut visit: impl FnMut(&mut Source)) {
    awake.iter().for_each(|&index| sources[index].iter_mut().for_each(|source| visit(source)));
}
