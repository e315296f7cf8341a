//! `isp completions` and `isp man`, both made from the definitions of the flags.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::CommandFactory;

use super::{Cli, output};

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  isp completions bash > ~/.local/share/bash-completion/completions/isp
  isp completions zsh > ~/.zfunc/_isp
  isp completions fish > ~/.config/fish/completions/isp.fish";

const MAN_EXAMPLES: &str = "\
Examples:
  isp man | man -l -
  isp man -o ~/.local/share/man/man1";

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = COMPLETIONS_EXAMPLES)]
pub struct CompletionsArgs {
    /// The shell to complete in
    shell: clap_complete::Shell,
}

/// Print the man page
#[derive(clap::Args)]
#[command(after_help = MAN_EXAMPLES)]
pub struct ManArgs {
    /// Write isp.1 and a page for each command into this folder instead
    #[arg(short = 'o', long = "output", value_name = "FOLDER")]
    folder: Option<PathBuf>,
}

pub fn completions(args: &CompletionsArgs) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "isp", &mut script);
    output::print(&String::from_utf8(script)?)
}

pub fn man(args: &ManArgs) -> Result<()> {
    let isp = Cli::command().disable_help_subcommand(true);
    if let Some(folder) = &args.folder {
        let written =
            fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(isp, folder));
        return written.with_context(|| format!("cannot write into {}", folder.display()));
    }
    let mut page = Vec::new();
    clap_mangen::Man::new(isp).render(&mut page)?;
    output::print(&String::from_utf8(page)?)
}
