//! Serves one page, to this machine alone.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

use anyhow::{Context, Result};

const MOST_REQUEST_BYTES: u64 = 1 << 16;

/// A browser opens connections that it may never use.
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Server(TcpListener);

impl Server {
    pub fn bind(port: u16) -> Result<Self> {
        let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        bound.map(Self).with_context(|| format!("cannot listen on port {port}; give another with --port"))
    }

    pub fn url(&self) -> Result<String> {
        Ok(format!("http://{}/", self.0.local_addr()?))
    }

    /// It reads the page for each request, so a new build needs no new server.
    pub fn serve(&self, page: &Path) -> Result<()> {
        thread::scope(|scope| {
            for stream in self.0.incoming().flatten() {
                scope.spawn(move || answer(&stream, page));
            }
        });
        Ok(())
    }
}

fn answer(mut stream: &TcpStream, page: &Path) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    let lines = BufReader::new(stream.take(MOST_REQUEST_BYTES)).lines().map_while(Result::ok);
    let head = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
    let target = head.first().and_then(|line| line.strip_prefix("GET ")?.split([' ', '?']).next());
    let (status, body) = match target {
        Some("/" | "/index.html") => ("200 OK", fs::read(page)?),
        _ => ("404 Not Found", b"The playground is at /".into()),
    };
    let headers = "Content-Type: text/html; charset=utf-8\r\nCache-Control: no-store\r\nConnection: close";
    write!(stream, "HTTP/1.1 {status}\r\n{headers}\r\nContent-Length: {}\r\n\r\n", body.len())?;
    stream.write_all(&body)
}
