//! Deals a fixed number of reflections to the sources and rooms in which they matter most.

use super::rooms::Rooms;
use super::source::Source;

/// A bank that plays counts this much more, so that banks do not flutter in and out.
const HYSTERESIS: f32 = 2.0;
/// At this distance a source counts half.
const FAR_METRES: f32 = 8.0;

/// One bank that a source would play in a room.
struct Bid {
    importance: f32,
    source: u16,
    send: u8,
    bank: u8,
}

/// The banks that may play, and room for choosing them.
pub struct Budget {
    most_banks: usize,
    /// Those that are being dealt.
    banks: usize,
    bids: Vec<Bid>,
}

impl Budget {
    pub fn new(banks: usize) -> Self {
        Self { most_banks: banks, banks, bids: Vec::with_capacity(2 * banks + 64) }
    }

    /// Grants the most important banks, up to a share of all that it has.
    pub fn deal(
        &mut self,
        share: f32,
        rooms: &Rooms,
        sources: &mut [Option<Box<Source>>],
        awake: &[usize],
    ) {
        self.banks = (share * self.most_banks as f32).ceil() as usize;
        self.bids.clear();
        let mut least = -1.0;
        for &index in awake {
            let Some(source) = &mut sources[index] else { continue };
            let nearness = 1.0 / (1.0 + source.distance().powi(2) / FAR_METRES.powi(2));
            let loudness = source.loudness();
            for (number, send) in source.sends.iter_mut().enumerate() {
                let Some(send) = send.as_mut() else { continue };
                send.granted = 0;
                let player = rooms.players[send.room].as_ref().filter(|_| send.wants_banks);
                let Some((player, place)) = player.zip(rooms.world.room(send.room)) else {
                    continue;
                };
                let most = place
                    .wall_reflections()
                    .map_or(usize::MAX, |_| source.paths.wall_banks(number));
                let gain = send.view.reflection_gain.max(send.view.direct_gain);
                let weight =
                    (loudness * gain * player.room().profile.normal_gain).powi(2) * nearness;
                for (bank, energy) in player.bank_energies(place).take(most).enumerate() {
                    let importance =
                        weight * energy * if bank < send.playing { HYSTERESIS } else { 1.0 };
                    if importance <= least {
                        break;
                    }
                    if self.bids.len() == self.bids.capacity() {
                        least = self.keep_the_best();
                    }
                    self.bids.push(Bid {
                        importance,
                        source: index as u16,
                        send: number as u8,
                        bank: bank as u8,
                    });
                }
            }
        }
        self.keep_the_best();
        for bid in &self.bids {
            let source = sources[usize::from(bid.source)].as_mut();
            if let Some(send) =
                source.and_then(|source| source.sends[usize::from(bid.send)].as_mut())
            {
                send.granted += 1;
            }
        }
    }

    /// Drops the bids that are beyond the budget. Returns the importance that a new one has to beat.
    fn keep_the_best(&mut self) -> f32 {
        if self.bids.len() <= self.banks {
            return -1.0;
        }
        // Sources that are exactly alike tie, and the first of them win.
        let (_, first_dropped, _) = self.bids.select_nth_unstable_by(self.banks, |a, b| {
            b.importance.total_cmp(&a.importance).then((a.bank, a.source).cmp(&(b.bank, b.source)))
        });
        let least = first_dropped.importance;
        self.bids.truncate(self.banks);
        least
    }
}
