//! Messages to and from the client: a header with their length, and then JSON.

use std::cell::{Cell, RefCell};
use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value as Json, json};

use super::request::{Reply, Request};

const MAX_MESSAGE_BYTES: u64 = 16 << 20;
const MAX_HEADER_LINE: u64 = 1024;

/// Output is sent once there is so much of it, if not before.
const OUTPUT_BATCH: usize = 1 << 14;

/// How long the script has to wind up once the client has left. A Lua host may never come back.
const GRACE: Duration = Duration::from_secs(2);

static NEXT_SEQ: AtomicI64 = AtomicI64::new(1);

/// Whether a request may be waiting. It is quicker to ask than the channel.
static HAS_MAIL: AtomicBool = AtomicBool::new(false);

/// Whether a `disconnect` is yet to be answered.
static IS_LEAVING: AtomicBool = AtomicBool::new(false);

fn send(mut message: Json) {
    let mut stdout = io::stdout().lock();
    message["seq"] = NEXT_SEQ.fetch_add(1, Relaxed).into();
    message.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
    let text = message.to_string();
    if write!(stdout, "Content-Length: {}\r\n\r\n{text}", text.len()).and_then(|()| stdout.flush()).is_err() {
        std::process::exit(0);
    }
}

fn respond(request: &Request, reply: Reply) {
    if request.command == "disconnect" && reply.is_ok() && !IS_LEAVING.swap(false, SeqCst) {
        return;
    }
    let (success, message) = (reply.is_ok(), reply.as_ref().err().cloned());
    // `format` is a template, so the text goes in as a variable.
    let is_shown = request.command == "launch";
    let error = |text| json!({"error": {"id": 1, "format": "{_text}", "variables": {"_text": text}, "showUser": is_shown}});
    let body = reply.unwrap_or_else(error);
    let Request { seq, command, .. } = request;
    send(
        json!({"type": "response", "request_seq": seq, "command": command, "success": success, "message": message, "body": body}),
    );
}

/// The bytes of the next message, or what is wrong with its header. None is the end of the input.
fn read_message(input: &mut impl BufRead) -> Option<Reply<Vec<u8>>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.by_ref().take(MAX_HEADER_LINE).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        // After a wrong length, the next header follows the rest of a body on its line.
        match String::from_utf8_lossy(&line).trim().to_ascii_lowercase().as_str() {
            "" if has_header => break,
            "" => continue,
            field => {
                length = field
                    .rsplit_once("content-length:")
                    .map_or(length, |(_, digits)| digits.trim().parse().ok())
            }
        }
        has_header = true;
    }
    let Some(length) = length.filter(|&length: &u64| length <= MAX_MESSAGE_BYTES) else {
        return Some(Err(format!("a header must have a Content-Length of at most {MAX_MESSAGE_BYTES}")));
    };
    let mut bytes = Vec::new();
    input.by_ref().take(length).read_to_end(&mut bytes).ok().filter(|&count| count as u64 == length)?;
    Some(Ok(bytes))
}

fn read_requests(requests: mpsc::Sender<Request>) {
    let (mut input, mut farewell) = (io::stdin().lock(), None);
    while let Some(message) = farewell.is_none().then(|| read_message(&mut input)).flatten() {
        match message
            .map_err(|fault| Box::new((Request::default(), fault)))
            .and_then(|bytes| Request::parse(&bytes))
        {
            Ok(request) => {
                farewell = (request.command == "disconnect").then(|| request.clone());
                IS_LEAVING.store(farewell.is_some(), SeqCst);
                let _ = requests.send(request);
                HAS_MAIL.store(true, SeqCst);
            }
            Err(wrong) => respond(&wrong.0, Err(wrong.1)),
        }
    }
    drop(requests);
    HAS_MAIL.store(true, SeqCst);
    // The answer needs a thread of its own, in case the client has stopped reading.
    std::thread::sleep(GRACE);
    std::thread::spawn(move || farewell.inspect(|request| respond(request, Ok(Json::Null))));
    std::thread::sleep(GRACE / 10);
    std::process::exit(0);
}

pub struct Client {
    requests: Receiver<Request>,
    /// Output that is yet to be sent, with its category.
    held: RefCell<(&'static str, Vec<u8>)>,
    has_left: Cell<bool>,
}

impl Client {
    /// Starts to read standard input. The process ends soon after the client has left, whatever it is doing.
    pub fn start() -> Self {
        let (sender, requests) = mpsc::channel();
        std::thread::spawn(move || read_requests(sender));
        Self { requests, held: RefCell::default(), has_left: Cell::new(false) }
    }

    /// Waits for a request, unless the client has left.
    pub fn next(&self) -> Option<Request> {
        self.flush();
        let request = self.requests.recv().ok();
        self.has_left.set(request.is_none());
        request
    }

    #[inline]
    pub fn has_mail(&self) -> bool {
        HAS_MAIL.load(Relaxed)
    }

    /// The next request, if one is waiting.
    pub fn poll(&self) -> Option<Request> {
        HAS_MAIL.swap(false, SeqCst);
        let request = self.requests.try_recv();
        self.has_left.set(matches!(request, Err(mpsc::TryRecvError::Disconnected)));
        request.inspect(|_| HAS_MAIL.store(true, SeqCst)).ok()
    }

    pub fn has_left(&self) -> bool {
        self.has_left.get()
    }

    pub fn respond(&self, request: &Request, reply: Reply) {
        respond(request, reply);
    }

    /// Output that was held comes first.
    pub fn event(&self, name: &str, body: Json) {
        self.send_output(true);
        send(json!({"type": "event", "event": name, "body": body}));
    }

    /// Adds to the output of a category, such as `stdout`.
    pub fn output(&self, category: &'static str, bytes: &[u8]) {
        if self.held.borrow().0 != category {
            self.send_output(true);
            self.held.borrow_mut().0 = category;
        }
        self.held.borrow_mut().1.extend(bytes);
        if self.held.borrow().1.len() >= OUTPUT_BATCH {
            self.flush();
        }
    }

    /// Sends the output, but for a character whose last bytes are yet to come.
    pub fn flush(&self) {
        self.send_output(false);
    }

    fn send_output(&self, is_all: bool) {
        let (category, bytes) = &mut *self.held.borrow_mut();
        let last = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_open = !is_all && str::from_utf8(last).is_err_and(|error| error.error_len().is_none());
        let end = bytes.len() - if is_open { last.len() } else { 0 };
        if end > 0 {
            let text = String::from_utf8_lossy(bytes.drain(..end).as_slice()).into_owned();
            send(json!({"type": "event", "event": "output", "body": {"category": category, "output": text}}));
        }
    }
}
