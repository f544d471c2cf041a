//! `roomwalk analyze`.

mod findings;
mod json;
mod level_findings;
mod report;
mod summary;

use std::path::PathBuf;

use glam::Vec3;
use roomwalk::Result;
use roomwalk::io::PendingFile;

use self::findings::Findings;
use self::level_findings::LevelFindings;
use crate::messages::{self, invalid};
use crate::room_args::RoomArgs;
use crate::scene_args::SceneArgs;
use crate::world::Input;
use crate::{output_path, values};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    room: RoomArgs,
    /// Print JSON in place of the summary
    #[arg(long)]
    json: bool,
    /// Also write a self-contained page with plots
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    /// The listener's place, for the paths [default: the first room's microphone]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::place, allow_hyphen_values = true, help_heading = "Level")]
    at: Option<Vec3>,
    /// The source's place, for the paths [default: the first room's loudspeaker]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::place, allow_hyphen_values = true, help_heading = "Level")]
    source: Option<Vec3>,
}

pub fn run(args: &Args) -> Result<()> {
    let input = Input::open(&args.room, &SceneArgs::default())?;
    if let Some(path) = &args.report {
        output_path::check(path, &input.files())?;
    }
    let names = args.room.files.iter().filter_map(|path| path.file_name());
    let title = names.map(|name| name.to_string_lossy()).collect::<Vec<_>>().join(", ");
    let text = match &input {
        Input::Room(room) => {
            let model = room.load()?;
            if args.at.or(args.source).is_some() {
                return Err(invalid(
                    "--at and --source choose the paths in a level: give a level file, or leave \
                     them out",
                ));
            }
            let findings = Findings::new(&model);
            args.write_report(|| report::page(&title, &findings))?;
            if args.json { json::text(&findings) } else { summary::text(&title, &findings) }
        }
        Input::Level(path, file) => {
            let level = file.load(path)?;
            let findings = LevelFindings::new(file, &level, args.at, args.source)?;
            args.write_report(|| report::level_page(&title, &findings))?;
            if args.json {
                json::level_text(&findings)
            } else {
                summary::level_text(&title, &findings)
            }
        }
    };
    messages::print(&text)
}

impl Args {
    fn write_report(&self, page: impl FnOnce() -> String) -> Result<()> {
        let Some(path) = &self.report else { return Ok(()) };
        let mut file = PendingFile::create(path)?;
        file.write(page().as_bytes())?;
        file.commit()
    }
}
