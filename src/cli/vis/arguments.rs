//! The command lines of ericw-tools' vis, q3map2, vvis and hlvis, rewritten into ours.

use std::ffi::OsString;
use std::path::Path;

use crate::console;

/// Names under which the program is `stabvis vis`.
const TOOL_NAMES: [&str; 7] = [
    "vis",
    "vvis",
    "vvisplusplus",
    "hlvis",
    "sdhlvis",
    "qvis",
    "qvis3",
];

/// Flags of the old tools that have a long option of the same name here, with their numbers of values.
const HONOURED: [(&str, usize); 17] = [
    ("threads", 1),
    ("fast", 0),
    ("visdist", 1),
    ("radius_override", 1),
    ("maxdistance", 1),
    ("noambient", 0),
    ("noambientsky", 0),
    ("noambientwater", 0),
    ("noambientslime", 0),
    ("noambientlava", 0),
    ("phsonly", 0),
    ("trace", 2),
    ("tmpin", 0),
    ("connect", 1),
    ("force", 0),
    ("nolog", 0),
    ("help", 0),
];

/// Our own options, which may stand among the others.
const OWN: [(&str, usize); 6] = [
    ("cache", 1),
    ("clearance", 1),
    ("budget", 1),
    ("occlude-detail", 0),
    ("no-simd", 0),
    ("json", 0),
];

/// Flags that tuned the old algorithm, its messages or its search for game files.
const IDLE_SWITCHES: &str = "vis saveprt nopassage passageonly merge mergeportals hint nosort full \
    nofixprt v verbose quiet noverbose nopercent nostat noprogress nocolor log logappend chart noinfo \
    estimate noestimate lowpriority low high nostate autoclean noautoclean q2rtx defaultpaths \
    nodefaultpaths novconfig steam allowdebug fullminidumps mpi nox360";
const IDLE_WITH_VALUE: &str = "level targetchecks logfile dev console lang gamedir basedir path \
    filepriority tex_saturation_boost game vproject fs_basepath fs_game fs_basegame fs_home \
    fs_homebase fs_homepath fs_pakpath fs_forbiddenpath subdivisions maxmapdrawsurfs texdata lightdata";

struct Flag {
    values: usize,
    is_kept: bool,
}

/// In lower case and without its dashes. `None` if the word is no flag.
fn flag_name(word: &OsString) -> Option<String> {
    let name = word.to_str()?.strip_prefix('-')?.trim_start_matches('-');
    let is_flag = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '?');
    is_flag.then(|| name.to_ascii_lowercase())
}

fn look_up(name: &str) -> Option<Flag> {
    let is_in = |list: &str| list.split(' ').any(|known| known == name);
    let (values, is_kept) = match HONOURED.iter().chain(&OWN).find(|known| known.0 == name) {
        Some(&(_, values)) => (values, true),
        None if is_in(IDLE_SWITCHES) => (0, false),
        None if is_in(IDLE_WITH_VALUE) => (1, false),
        None => return None,
    };
    Some(Flag { values, is_kept })
}

fn is_tool_name(program: &OsString) -> bool {
    let stem = Path::new(program).file_stem().unwrap_or_default();
    let stem = stem.to_string_lossy().to_ascii_lowercase();
    // As in hlvis_x64 and vvis-linux.
    let first = stem.split(|c: char| !c.is_ascii_alphanumeric()).next();
    first.is_some_and(|first| TOOL_NAMES.contains(&first))
}

/// Whether a command line without a subcommand is one that an editor wrote for an old tool.
fn starts_as_old_tool(word: &OsString) -> bool {
    let extension = Path::new(word).extension().unwrap_or_default();
    let is_old_flag = |name: String| name != "help" && look_up(&name).is_some();
    extension.eq_ignore_ascii_case("bsp")
        || word != "-V" && flag_name(word).is_some_and(is_old_flag)
}

/// The program's arguments as clap is to see them. Those of other subcommands pass unchanged.
pub fn translated(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_tool = words.first().is_some_and(is_tool_name);
    let has_subcommand = words.get(1).is_some_and(|w| w == "vis" || w == "verify");
    if is_tool || words.get(1).is_some_and(starts_as_old_tool) {
        words.insert(1, "vis".into());
    } else if !has_subcommand {
        return words;
    }
    let rest = words.split_off(2);
    words.extend(translated_options(rest));
    words
}

fn translated_options(words: Vec<OsString>) -> Vec<OsString> {
    let is_q3map2 = (words.iter()).any(|word| flag_name(word).is_some_and(|name| name == "vis"));
    let mut words = words.into_iter().peekable();
    let mut kept: Vec<OsString> = Vec::new();
    while let Some(word) = words.next() {
        if word == "--" {
            kept.push(word);
            kept.extend(words);
            break;
        }
        let Some(name) = flag_name(&word) else {
            // Editors pass an empty word for a variable that is not set.
            kept.extend((!word.is_empty()).then_some(word));
            continue;
        };
        let name = match name.as_str() {
            "h" | "?" => "help",
            name => name,
        };
        match look_up(name) {
            Some(Flag { values: 0, is_kept }) => {
                // ericw-tools lets 1, 0 or -1 follow a switch. The last word is the map, though.
                let is_last = words.len() == 1;
                let setting = words.next_if(|w| !is_last && (w == "1" || w == "0" || w == "-1"));
                let option = OsString::from(format!("--{name}"));
                kept.retain(|earlier| *earlier != option);
                kept.extend((is_kept && setting.is_none_or(|s| s == "1")).then_some(option));
            }
            Some(Flag { values, is_kept }) => {
                let mut values: Vec<_> = words.by_ref().take(values).collect();
                // q3map2's word for as many as there are cores.
                if name == "threads" && values == ["-1"] {
                    values = vec!["0".into()];
                }
                if is_kept {
                    kept.push(format!("--{name}").into());
                    kept.extend(values);
                }
            }
            // q3map2 only warns, and vvis takes any flag of its cluster mode.
            None if is_q3map2 && !name.contains('=') || name.starts_with("mpi") => {
                console::note(format_args!("warning: {} is ignored", word.display()));
                if words.len() > 1 {
                    words.next_if(|value| flag_name(value).is_none());
                }
            }
            None if name.contains('=') => kept.push(word),
            None => kept.push(format!("--{name}").into()),
        }
    }
    kept
}
