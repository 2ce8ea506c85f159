//! The files of a Pascal program: the imports whose names begin with `file.`.
//!
//! A script knows a file only by a number of its own choosing. It gets a path only through
//! `file.bind`, from those that the user gave; every other file is temporary.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, LineWriter, Seek, Write};
use std::path::PathBuf;

use pmachine_assembler::diagnostic::printable;
use pmachine_core::{Machine, Program};
use tempfile::SpooledTempFile;

/// A temporary file stays in memory up to this size. A browser has nowhere else to put it.
const SPOOLED_BYTES: usize = if cfg!(target_os = "unknown") { usize::MAX } else { 1 << 20 };

/// A program may have an array of many files, so each has a small buffer.
const TEMPORARY_BUFFER: usize = 256;

/// So many files may be in use at once.
const MAX_FILES: usize = 1 << 16;

#[derive(Clone, Copy)]
enum Request {
    Bind,
    Reset,
    Rewrite,
    Read,
    Write,
    /// A byte for the standard error.
    Error,
}

const REQUESTS: [(&str, Request); 6] = [
    ("file.bind", Request::Bind),
    ("file.reset", Request::Reset),
    ("file.rewrite", Request::Rewrite),
    ("file.read", Request::Read),
    ("file.write", Request::Write),
    ("file.error", Request::Error),
];

enum Stream {
    Reading(BufReader<File>),
    Writing(BufWriter<File>),
    ReadingTemporary(BufReader<SpooledTempFile>),
    WritingTemporary(BufWriter<SpooledTempFile>),
}

#[derive(Default)]
struct Slot {
    path: Option<PathBuf>,
    stream: Option<Stream>,
}

/// Why a file could not be used.
#[derive(Debug, thiserror::Error)]
#[error("file error: {name}: {cause}")]
pub struct FileError {
    name: String,
    cause: io::Error,
}

/// The files of one run.
pub struct Files {
    paths: Vec<PathBuf>,
    /// What each import of the program asks for, if it is one of ours.
    requests: Vec<Option<Request>>,
    slots: HashMap<i32, Slot>,
    last_read: Option<(i32, Option<u8>)>,
    errors: LineWriter<Box<dyn Write>>,
}

fn request_named(name: &str) -> Option<Request> {
    REQUESTS.iter().find(|(known, _)| *known == name).map(|&(_, request)| request)
}

impl Files {
    /// Whether this service provides the import with that name.
    pub fn provides(name: &str) -> bool {
        request_named(name).is_some()
    }

    /// `paths` are for the program's parameters, in order.
    pub fn new(program: &Program<'_>, paths: Vec<PathBuf>) -> Self {
        let requests = program.imports().map(|import| request_named(import.name)).collect();
        Self {
            paths,
            requests,
            slots: HashMap::new(),
            last_read: None,
            errors: LineWriter::new(Box::new(io::stderr())),
        }
    }

    /// Sends what the script writes to the standard error elsewhere.
    #[must_use]
    pub fn with_errors(self, errors: impl Write + 'static) -> Self {
        Self { errors: LineWriter::new(Box::new(errors)), ..self }
    }

    /// Answers `Event::Import(index)`, or gives false if that import is not for a file.
    ///
    /// # Errors
    /// The import has then been failed, so the next run of the machine ends in a trap.
    pub fn serve<S>(&mut self, machine: &mut Machine<'_, S>, index: usize) -> Result<bool, FileError>
    where
        S: AsRef<[i32]> + AsMut<[i32]>,
    {
        match self.result(index, machine.argument_cells()) {
            Ok(cell) => Ok(cell.is_some_and(|cell| machine.answer_cell(cell).is_ok())),
            Err(error) => {
                let _ = machine.fail_import();
                Err(error)
            }
        }
    }

    /// Does what [`Self::serve`] does to the file, and gives the import's result to a host that answers by itself.
    pub fn result(&mut self, index: usize, arguments: &[i32]) -> Result<Option<i32>, FileError> {
        let Some(&Some(request)) = self.requests.get(index) else { return Ok(None) };
        let argument = |at: usize| arguments.get(at).copied().unwrap_or(0);
        let (file, operand) = (argument(0), argument(1));
        let answer = self.answer(request, file, operand);
        self.last_read = match (request, &answer) {
            (Request::Read, &Ok(cell)) => Some((file, cell.try_into().ok())),
            _ => None,
        };
        answer.map(Some).map_err(|cause| self.slots.get(&file).unwrap_or(&Slot::default()).error(cause))
    }

    /// If the last request that was served read from a file: its number, and the byte unless it had ended.
    pub fn last_read(&self) -> Option<(i32, Option<u8>)> {
        self.last_read
    }

    /// Writes out what is buffered. Call it when the run has ended, however it did.
    pub fn flush(&mut self) -> Result<(), FileError> {
        // Nothing can be said of a standard error that fails.
        let _ = self.errors.flush();
        let flushed = self.slots.values_mut().map(|slot| slot.flush().map_err(|cause| slot.error(cause)));
        flushed.fold(Ok(()), Result::and)
    }

    fn answer(&mut self, request: Request, file: i32, operand: i32) -> io::Result<i32> {
        if let Request::Error = request {
            let _ = self.errors.write_all(&[file as u8]);
            return Ok(0);
        } else if self.slots.len() == MAX_FILES && !self.slots.contains_key(&file) {
            return Err(io::Error::other(format!("more than {MAX_FILES} files are in use")));
        }
        let slot = self.slots.entry(file).or_default();
        match request {
            Request::Bind => {
                slot.path = self.paths.get(operand as usize).cloned();
                Ok(slot.path.is_some().into())
            }
            Request::Reset => slot.reset().map(|()| 0),
            Request::Rewrite => slot.rewrite().map(|()| 0),
            Request::Read => slot.read(),
            Request::Write | Request::Error => slot.write(operand as u8).map(|()| 0),
        }
    }
}

impl Slot {
    fn error(&self, cause: io::Error) -> FileError {
        let name = self.path.as_ref().map(|path| printable(&path.to_string_lossy()));
        FileError { name: name.unwrap_or("a temporary file".into()), cause }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Some(Stream::Writing(writer)) = &mut self.stream { writer.flush() } else { Ok(()) }
    }

    fn reset(&mut self) -> io::Result<()> {
        self.flush()?;
        let mut temporary = match (&self.path, self.stream.take()) {
            (Some(path), _) => {
                self.stream = Some(Stream::Reading(BufReader::new(File::open(path)?)));
                return Ok(());
            }
            (_, Some(Stream::ReadingTemporary(reader))) => reader.into_inner(),
            (_, Some(Stream::WritingTemporary(writer))) => writer.into_inner()?,
            _ => return Err(io::Error::other("it was never written")),
        };
        temporary.rewind()?;
        self.stream = Some(Stream::ReadingTemporary(BufReader::with_capacity(TEMPORARY_BUFFER, temporary)));
        Ok(())
    }

    fn rewrite(&mut self) -> io::Result<()> {
        // What is still buffered must not arrive after the file was emptied.
        self.stream = None;
        self.stream = Some(match &self.path {
            Some(path) => Stream::Writing(BufWriter::new(File::create(path)?)),
            None => Stream::WritingTemporary(BufWriter::with_capacity(
                TEMPORARY_BUFFER,
                SpooledTempFile::new(SPOOLED_BYTES),
            )),
        });
        Ok(())
    }

    /// The next byte, or -1.
    fn read(&mut self) -> io::Result<i32> {
        let reader: &mut dyn BufRead = match &mut self.stream {
            Some(Stream::Reading(reader)) => reader,
            Some(Stream::ReadingTemporary(reader)) => reader,
            _ => return Err(io::Error::other("it is not open for reading")),
        };
        let byte = reader.fill_buf()?.first().copied();
        reader.consume(byte.is_some().into());
        Ok(byte.map_or(-1, i32::from))
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        match &mut self.stream {
            Some(Stream::Writing(writer)) => writer.write_all(&[byte]),
            Some(Stream::WritingTemporary(writer)) => writer.write_all(&[byte]),
            _ => Err(io::Error::other("it is not open for writing")),
        }
    }
}
