//! The conversation on the command port.

use std::net::ToSocketAddrs;
use std::time::{Duration, Instant};

use sinew_driver::{Outlet, Problem, ProblemKind, Trace};

use super::socket::Socket;
use crate::protocol::SLOTS;
use crate::protocol::layout::Described;
use crate::protocol::text::{self, Packets, Unit};

/// Generous, because the server answers some commands only when its sensors have.
const REPLY_TIME: Duration = Duration::from_secs(10);
/// When ending, the user is waiting.
const PARTING_TIME: Duration = Duration::from_secs(2);
/// More than any sensor has.
const MOST_CHANNELS: usize = 64;
const START_SERVER: &str = "Start the Trigno Control Utility (not EMGworks) on the computer with the base \
                            station, and name that computer as trigno:HOST if it is not this one.";

pub(super) struct Commands {
    pub(super) socket: Socket,
    packets: Packets,
}

impl Commands {
    /// Connects, and takes the greeting: left unread, it would put every reply off by one.
    pub(super) fn connect(
        host: &str,
        port: u16,
        trace: &Trace,
        outlet: &mut Outlet,
    ) -> Result<Self, Problem> {
        let absent = |cause: &dyn std::fmt::Display| {
            let message = format!("No Trigno Control Utility answers on {host}, port {port} ({cause}).");
            Problem::new(ProblemKind::NotFound, message, START_SERVER)
        };
        let mut addresses: Vec<_> = (host, port).to_socket_addrs().map_err(|error| absent(&error))?.collect();
        addresses.sort_by_key(|address| address.is_ipv6());
        let mut socket = Err(absent(&"the name has no address"));
        for address in addresses {
            socket = socket
                .or_else(|_| Socket::connect(address, "command", trace).map_err(|error| absent(&error)));
        }
        let mut commands = Self { socket: socket?, packets: Packets::default() };
        match commands.packet(REPLY_TIME, || outlet.wait(Duration::ZERO))? {
            Some(greeting) if greeting.starts_with(text::GREETING) => Ok(commands),
            _ => Err(absent(&"another program is on that port")),
        }
    }

    /// Sends a command, and gives its reply.
    pub(super) fn ask(&mut self, command: &str, outlet: &mut Outlet) -> Result<String, Problem> {
        self.socket.write(format!("{command}{}", text::END).as_bytes())?;
        let reply = self.packet(REPLY_TIME, || outlet.wait(Duration::ZERO))?;
        reply.ok_or_else(|| self.socket.lost(format_args!("it did not answer {command}")))
    }

    /// Sends a command, and gives what `read` makes of its reply.
    pub(super) fn query<T>(
        &mut self,
        command: &str,
        outlet: &mut Outlet,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, Problem> {
        let reply = self.ask(command, outlet)?;
        read(&reply).ok_or_else(|| unexpected(command, &reply))
    }

    /// Makes this connection the master, turns off what would change or delay the data, and reads
    /// that back. `returning` says that Sinew itself was the master before.
    pub(super) fn take_control(&mut self, returning: bool, outlet: &mut Outlet) -> Result<(), Problem> {
        if text::truth(&self.ask("MASTER?", outlet)?) == Some(false) {
            if !returning {
                let message = "Another program is in control of the Trigno Control Utility.";
                return Err(Problem::new(
                    ProblemKind::Busy,
                    message,
                    "Close that program, or restart the utility.",
                ));
            }
            self.ask("MASTER", outlet)?;
        }
        for setting in
            ["TRIGGER START OFF", "TRIGGER STOP OFF", "ENDIAN LITTLE", "BACKWARDS COMPATIBILITY OFF"]
        {
            let mut reply = self.ask(setting, outlet)?;
            // Settings are refused while a stream runs, which a client that crashed leaves behind.
            if reply == text::CANNOT {
                self.ask("STOP", outlet)?;
                reply = self.ask(setting, outlet)?;
            }
            if reply != "OK" {
                return Err(unexpected(setting, &reply));
            }
        }
        // Clients disagree on the spelling of this query, so only a clear contradiction counts.
        let order = self.ask("ENDIANNESS?", outlet)?;
        if order == "BIG" {
            return Err(unexpected("ENDIANNESS?", &order));
        }
        self.query("BACKWARDS COMPATIBILITY?", outlet, |reply| {
            (text::truth(reply) == Some(false)).then_some(())
        })
    }

    /// Asks after every sensor that is paired and active.
    pub(super) fn sensors(&mut self, outlet: &mut Outlet) -> Result<Vec<Described>, Problem> {
        let mut sensors = Vec::new();
        for slot in 1..=SLOTS {
            let about = |query: &str| format!("SENSOR {slot} {query}");
            let mut is =
                |query: &str| self.ask(&about(query), outlet).map(|reply| text::truth(&reply) == Some(true));
            if !is("PAIRED?")? || !is("ACTIVE?")? {
                continue;
            }
            let mut count = |query: &str| {
                self.query(&about(query), outlet, |reply| {
                    text::integer(reply).filter(|&count| count <= MOST_CHANNELS)
                })
            };
            let (start_index, emg_channels) = (count("STARTINDEX?")?, count("EMGCHANNELCOUNT?")?);
            let channels = emg_channels + 1..=emg_channels + count("AUXCHANNELCOUNT?")?;
            let unit =
                |channel| Ok(Unit::parse(&self.ask(&about(&format!("CHANNEL {channel} UNITS?")), outlet)?));
            let aux_units = channels.map(unit).collect::<Result<_, Problem>>()?;
            let (kind, mode) =
                (self.ask(&about("TYPE?"), outlet)?, text::integer(&self.ask(&about("MODE?"), outlet)?));
            sensors.push(Described { slot, kind, mode, start_index, emg_channels, aux_units });
        }
        Ok(sensors)
    }

    /// Whether the server has said, unasked, that it stopped.
    pub(super) fn has_stopped(&mut self) -> Result<bool, Problem> {
        self.packets.push(self.socket.read()?);
        Ok(std::iter::from_fn(|| self.packets.next_packet()).any(|packet| packet == text::STOPPED))
    }

    /// Ends the conversation, and the stream if it is Sinew's.
    pub(super) fn part(&mut self, streaming: bool) -> Result<(), Problem> {
        self.socket.set_waiting(true)?;
        for command in ["STOP", "QUIT"].into_iter().skip(usize::from(!streaming)) {
            self.socket.write(format!("{command}{}", text::END).as_bytes())?;
            self.packet(PARTING_TIME, || Ok(()))?;
        }
        Ok(())
    }

    fn packet(
        &mut self,
        limit: Duration,
        mut go_on: impl FnMut() -> Result<(), Problem>,
    ) -> Result<Option<String>, Problem> {
        let (start, mut overdue) = (Instant::now(), false);
        loop {
            let packet = std::iter::from_fn(|| self.packets.next_packet())
                .find(|packet| !text::is_unsolicited(packet));
            if packet.is_some() || overdue {
                return Ok(packet);
            }
            go_on()?;
            overdue = start.elapsed() > limit;
            self.packets.push(self.socket.read()?);
        }
    }
}

fn unexpected(command: &str, reply: &str) -> Problem {
    Problem::protocol(format!("The Trigno Control Utility answered {command} with \"{reply:.80}\"."))
}
