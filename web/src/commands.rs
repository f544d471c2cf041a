//! Reads a list of commands, and hands each to the part that it is for.

use roomwalk::Result;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::loader::{Loader, LoaderCommand};
use crate::player::{Player, PlayerCommand};
use crate::reply::{invalid, reply};
use crate::scene::SceneCommand;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Command {
    Loader(LoaderCommand),
    Player(PlayerCommand),
    Scene(SceneCommand),
}

#[derive(Default)]
pub struct Instance {
    loader: Loader,
    pub player: Player,
}

impl Instance {
    /// Gives a JSON list with a reply to each command. One that fails does not stop the others.
    pub fn run(&mut self, json: &[u8], attached: &[u8], out: &mut Vec<u8>) -> Vec<u8> {
        let commands: Vec<&RawValue> =
            serde_json::from_slice(json).expect("the package sends a list");
        let replies = commands.iter().map(|command| reply(self.run_one(command, attached, out)));
        replies.collect::<Value>().to_string().into_bytes()
    }

    fn run_one(&mut self, json: &RawValue, attached: &[u8], out: &mut Vec<u8>) -> Result<Value> {
        match serde_json::from_str(json.get()).map_err(|error| invalid(explained(&error)))? {
            Command::Loader(command) => self.loader.run(command, attached, out),
            Command::Player(command) => self.player.run(command, attached),
            Command::Scene(command) => self.player.run_in_scene(command, out),
        }
    }
}

/// In the words of a caller who wrote an object, and never saw the JSON.
fn explained(error: &serde_json::Error) -> String {
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
    let words = [
        ("unknown variant", "unknown name"),
        ("f32", "a number"),
        ("usize", "a whole number from 0"),
        ("i32", "a whole number"),
    ];
    let cause =
        words.iter().fold(cause.to_owned(), |text, (theirs, ours)| text.replace(theirs, ours));
    format!("an option is wrong ({cause}); correct it by the package's types")
}
