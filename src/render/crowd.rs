//! Tells the lead sources, which are the loudest and are rendered exactly, from the crowd.

use super::source::Source;
use super::spares::Spares;
use super::targets::SceneSettings;
use crate::prepare::RenderFormat;

/// A lead counts this much louder, so that sources do not flutter between the two.
const HYSTERESIS: f32 = 1.4;

/// Chooses the leads, and lends them what their reflections need to keep all of their treble.
pub struct Crowd {
    /// How many there may be. With `None` every source is one, and has branches of its own.
    leads: Option<usize>,
    /// The level and the index of each source that is awake.
    ranking: Vec<(f32, usize)>,
    /// For each group, how many of the crowd are in it.
    members: Vec<u16>,
}

impl Crowd {
    pub fn new(format: &RenderFormat, settings: &SceneSettings) -> Self {
        let leads = format.quality.lead_sources();
        Self {
            leads,
            ranking: Vec::with_capacity(settings.source_capacity()),
            members: vec![0; settings.max_groups + 1],
        }
    }

    pub fn deal(
        &mut self,
        spares: &mut Spares,
        sources: &mut [Option<Box<Source>>],
        awake: &[usize],
    ) {
        let Some(leads) = self.leads else { return };
        self.ranking.clear();
        self.ranking.extend(awake.iter().filter_map(|&index| {
            let source = sources[index].as_ref()?;
            Some((source.level() * if source.is_lead { HYSTERESIS } else { 1.0 }, index))
        }));
        if self.ranking.len() > leads {
            self.ranking
                .select_nth_unstable_by(leads, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        }
        self.members.fill(0);
        for source in self.ranking.iter().skip(leads).filter_map(|it| sources[it.1].as_ref()) {
            self.members[source.targets.group] += 1;
        }
        // The crowd comes first, and gives back what the leads need.
        for place in (0..self.ranking.len()).rev() {
            let Some(source) = &mut sources[self.ranking[place].1] else { continue };
            // A cluster keeps to one group, so it gains nothing for a source that is alone in its own.
            source.shares_hrirs = place >= leads && self.members[source.targets.group] > 1;
            if place >= leads {
                source.is_lead = false;
                spares.branches.extend(source.line.take_branches());
                continue;
            }
            source.is_lead = true;
            if !source.line.has_branches() {
                spares.branches.pop().into_iter().for_each(|it| source.line.lend_branches(it));
            }
        }
    }
}
