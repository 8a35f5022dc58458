//! Writing a file so that it is either whole or as it was.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use xattr::FileExt;

use crate::error::{Error, Result};

/// What may stand at the path at the moment that the new file takes its place.
#[derive(Clone, Copy)]
pub enum Replacing<'a> {
    Anything,
    Nothing,
    /// The file as it was read, so that no one else's change is lost.
    Content(&'a [u8]),
}

/// Keeps the file's mode, owner, access list and other attributes, and writes through symbolic links.
pub fn write(path: &Path, bytes: &[u8], replacing: Replacing) -> Result<()> {
    let written = replace(path, bytes, replacing).map_err(|error| {
        let remedy = match error.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                "free some space, or save it elsewhere"
            }
            _ => "save it under another name",
        };
        Error::new(format!("not written: {}", reason(&error)), remedy)
    });
    written.map_err(|error| error.in_file(path.display()))
}

fn replace(path: &Path, bytes: &[u8], replacing: Replacing) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match (&old, replacing) {
        (Some(_), Replacing::Nothing) => {
            return Err(io::Error::other("a file of that name exists"));
        }
        // A device or a pipe has no content to protect, and must not be renamed over.
        (Some(old), _) if !old.is_file() => return fs::write(path, bytes),
        (Some(old), _) if old.permissions().readonly() => {
            return Err(io::Error::other("the file is read-only"));
        }
        (Some(_), _) => rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?,
        (None, _) => {}
    }
    let target = link_target(path)?;
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let mode = if old.is_some() { 0o600 } else { 0o666 };
    let mut new = tempfile::Builder::new()
        .prefix(".taktline-")
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(folder)?;
    new.as_file_mut().write_all(bytes)?;
    if let Some(old) = &old {
        // Only root may give a file away; for others the group is the most that can be kept.
        let _ = fchown(new.as_file(), Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(new.as_file(), None, Some(old.gid())));
        copy_attributes(&target, new.as_file())?;
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file().sync_all()?;
    let placed = match replacing {
        Replacing::Content(known) if old.is_some() && fs::read(&target)? != known => {
            return Err(io::Error::other("someone else has changed the file"));
        }
        Replacing::Nothing => new.persist_noclobber(&target),
        _ => new.persist(&target),
    };
    placed.map(drop).map_err(|failed| failed.error)
}

/// Without its access list, a file's mode would give its whole group what the list gave to some.
fn copy_attributes(from: &Path, to: &fs::File) -> io::Result<()> {
    const ACCESS_LIST: &str = "system.posix_acl_access";
    // The new file may have inherited one from its folder.
    let _ = to.remove_xattr(ACCESS_LIST);
    for name in xattr::list(from).into_iter().flatten() {
        let copied = xattr::get(from, &name)
            .and_then(|value| to.set_xattr(&name, &value.unwrap_or_default()));
        if name == ACCESS_LIST {
            copied?;
        }
    }
    Ok(())
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut target = path.to_owned();
    for _ in 0..40 {
        let Ok(next) = fs::read_link(&target) else {
            return Ok(target);
        };
        target = target.parent().unwrap_or(Path::new("")).join(next);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    error
        .to_string()
        .split(" (os error")
        .next()
        .unwrap_or_default()
        .to_lowercase()
}
