//! Writing a file so that it is either whole or as it was.
//!
//! The bytes go into a new file in the same folder, which is then renamed over the old one. A full
//! disk or a crash half-way leaves the old file untouched.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;
use xattr::FileExt;

use crate::error::{Error, Result};

/// The attribute in which Linux keeps a file's access control list.
const ACCESS_LIST: &str = "system.posix_acl_access";
/// Linux itself follows no more symbolic links in a row.
const MOST_LINKS: usize = 40;

/// What may stand at the path at the moment that the new file takes its place.
#[derive(Clone, Copy)]
pub enum Replacing<'a> {
    Anything,
    Nothing,
    /// Only a file with these bytes. Pass the file as it was read, and no one else's change is lost.
    Content(&'a [u8]),
}

/// Writes a file. One that exists keeps its mode, its owner, its access list and its other
/// attributes, and a symbolic link still points to it afterwards.
pub fn write(path: &Path, bytes: &[u8], replacing: Replacing) -> Result<()> {
    replace(path, bytes, replacing).map_err(|error| not_written(&error).in_file(path.display()))
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let message = error.to_string();
    let words = message.split(" (os error").next().unwrap_or_default();
    words.to_lowercase()
}

fn not_written(error: &io::Error) -> Error {
    let remedy = match error.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            "free some space, or save it elsewhere"
        }
        _ => "save it under another name",
    };
    Error::new(format!("not written: {}", reason(error)), remedy)
}

fn replace(path: &Path, bytes: &[u8], replacing: Replacing) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if let Some(old) = &old {
        if matches!(replacing, Replacing::Nothing) {
            return Err(io::Error::other("a file of that name exists"));
        }
        // A device or a pipe has no content to protect, and must not be renamed over.
        if !old.is_file() {
            return fs::write(path, bytes);
        }
        check_may_write(path, old)?;
    }

    let target = link_target(path)?;
    let mut new = temporary_file_beside(&target, old.is_some())?;
    new.as_file_mut().write_all(bytes)?;
    if let Some(old) = &old {
        copy_owner(old, new.as_file());
        copy_attributes(&target, new.as_file())?;
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file().sync_all()?;

    // This is checked as late as possible, to leave the least time for another change.
    if let Replacing::Content(expected) = replacing
        && old.is_some()
        && fs::read(&target)? != expected
    {
        return Err(io::Error::other("someone else has changed the file"));
    }
    match replacing {
        Replacing::Nothing => new.persist_noclobber(&target)?,
        Replacing::Anything | Replacing::Content(_) => new.persist(&target)?,
    };
    Ok(())
}

/// A rename needs only the right to write to the folder, so it would get past the file's own rights.
fn check_may_write(path: &Path, metadata: &Metadata) -> io::Result<()> {
    if metadata.permissions().readonly() {
        return Err(io::Error::other("the file is read-only"));
    }
    Ok(rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?)
}

/// Where `path` leads. Unlike `canonicalize`, this also follows a link to a file that does not
/// exist yet.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(next) = fs::read_link(&target) else {
            return Ok(target);
        };
        target = target.parent().unwrap_or(Path::new("")).join(next);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn temporary_file_beside(target: &Path, replaces_a_file: bool) -> io::Result<NamedTempFile> {
    let folder = match target.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    // The old file may be private, so its replacement is private until it gets the same rights.
    // A file that is all new gets the usual rights, which the user's umask narrows.
    let mode = if replaces_a_file { 0o600 } else { 0o666 };
    tempfile::Builder::new()
        .prefix(".taktline-")
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(folder)
}

/// Only root may give a file away. For others, the group is the most that can be kept, and the
/// file is saved even if that fails.
fn copy_owner(old: &Metadata, new: &File) {
    if fchown(new, Some(old.uid()), Some(old.gid())).is_err() {
        let _ = fchown(new, None, Some(old.gid()));
    }
}

/// Copies the extended attributes. Only the loss of the access list is an error: without it, the
/// file's mode would give its whole group the rights that the list gave to some.
fn copy_attributes(from: &Path, to: &File) -> io::Result<()> {
    // The new file may have inherited a list from its folder.
    let _ = to.remove_xattr(ACCESS_LIST);
    let Ok(names) = xattr::list(from) else {
        return Ok(());
    };
    for name in names {
        let copied = xattr::get(from, &name)
            .and_then(|value| to.set_xattr(&name, &value.unwrap_or_default()));
        if name == ACCESS_LIST {
            copied?;
        }
    }
    Ok(())
}
