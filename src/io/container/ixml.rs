//! What the track names in a WAV file's iXML chunk say about its channels.

use crate::io::format::Format;
use crate::io::recording::Stated;

const WHO: &str = "the iXML track list";
/// In lower case, with letters only. The specification's `L-5.1` is `l` here.
const LOUDSPEAKERS: &str = "l r c lfe ls rs lc rc cs s sl sr bl br fl fr fc lb rb lf rf lr rr rl \
    lss rss lrs rrs lsr rsr ltf rtf ltr rtr ltb rtb ltm rtm tfl tfr tbl tbr left right centre \
    center sub surround leftsurround rightsurround frontleft frontright rearleft rearright \
    backleft backright sideleft sideright lgeneric rgeneric cgeneric lfegeneric lsgeneric rsgeneric";

/// None unless every channel is named, and the names make one known set.
pub fn stated(chunk: &[u8], channels: usize) -> Option<Stated> {
    let text = String::from_utf8_lossy(chunk);
    let mut tracks: Vec<&str> = text.split("<TRACK>").skip(1).take(channels + 1).collect();
    if tracks.len() != channels {
        return None;
    }
    tracks
        .sort_by_cached_key(|track| element(track, "INTERLEAVE_INDEX").trim().parse::<u32>().ok());
    ["FUNCTION", "NAME"].into_iter().find_map(|tag| {
        let names: Vec<String> = tracks.iter().map(|track| letters(element(track, tag))).collect();
        stated_by_names(&names)
    })
}

fn stated_by_names(names: &[String]) -> Option<Stated> {
    let is_loudspeaker = |name: &String| LOUDSPEAKERS.split(' ').any(|known| known == name);
    match names.join(" ").replace("soundfield", "").as_str() {
        "w x y z" => Some(Stated::FumaOrder(WHO)),
        "w y z x" => Some(Stated::AcnOrder(WHO)),
        "ll lr rl rr" | "l r l r" => Some(Stated::Format(Format::TrueStereo, WHO)),
        _ if names.len() > 2 && names.iter().all(is_loudspeaker) => {
            Some(Stated::Format(Format::Speakers, WHO))
        }
        _ => None,
    }
}

/// The text of the first such element. Empty if there is none.
fn element<'a>(track: &'a str, tag: &str) -> &'a str {
    let rest = track.split_once(&format!("<{tag}>")).map_or("", |(_, rest)| rest);
    rest.split('<').next().unwrap_or_default()
}

fn letters(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphabetic).map(|c| c.to_ascii_lowercase()).collect()
}
