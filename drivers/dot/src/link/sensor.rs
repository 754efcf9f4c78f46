//! One DOT, over GATT.

use std::fmt::Display;
use std::pin::Pin;
use std::time::Duration;

use btleplug::api::{self, Peripheral as _, ValueNotification, WriteType};
use btleplug::platform::{Adapter, Peripheral};
use futures::{Stream, StreamExt};
use sinew_driver::{Problem, ProblemKind, Trace};

use super::adapter::{address_of, find_again, limited};
use crate::protocol::gatt::{self, Characteristic};
use crate::protocol::sync::{Answer, Command};

const ANSWER_TIME: Duration = Duration::from_secs(10);

pub(super) type Notifications = Pin<Box<dyn Stream<Item = ValueNotification> + Send>>;

#[derive(Clone)]
pub(super) struct Sensor {
    adapter: Adapter,
    peripheral: Peripheral,
    pub(super) address: [u8; 6],
    trace: Trace,
}

impl Sensor {
    pub(super) fn new(adapter: &Adapter, peripheral: Peripheral, trace: &Trace) -> Self {
        Self {
            address: address_of(&peripheral).unwrap_or_default(),
            adapter: adapter.clone(),
            peripheral,
            trace: trace.clone(),
        }
    }

    pub(super) fn name(&self) -> String {
        gatt::address_text(self.address)
    }

    pub(super) async fn connect(&mut self) -> Result<(), Problem> {
        self.trace.remark(format_args!("connecting to {}", self.name()));
        if !self.is_connected().await {
            let found = find_again(&self.adapter, &self.peripheral.id()).await;
            self.peripheral = found.ok_or_else(|| self.lost("it is out of range"))?;
            limited(self.peripheral.connect()).await.map_err(|error| self.lost(error))?;
        }
        limited(self.peripheral.discover_services()).await.map_err(|error| self.lost(error))?;
        let information = self.read(Characteristic::Information).await?;
        self.address = address_of(&self.peripheral).or(gatt::address_in(&information)).unwrap_or_default();
        Ok(())
    }

    pub(super) async fn is_connected(&self) -> bool {
        limited(self.peripheral.is_connected()).await.unwrap_or(false)
    }

    pub(super) async fn disconnect(&self) {
        self.trace.remark(format_args!("disconnecting from {}", self.name()));
        // It fails when the sensor has gone already.
        let _ = limited(self.peripheral.disconnect()).await;
    }

    pub(super) async fn read(&self, which: Characteristic) -> Result<Vec<u8>, Problem> {
        let value =
            limited(self.peripheral.read(&self.find(which)?)).await.map_err(|error| self.lost(error))?;
        self.note_received(which, &value);
        Ok(value)
    }

    pub(super) async fn write(&self, which: Characteristic, value: &[u8]) -> Result<(), Problem> {
        self.trace.sent(format_args!("{}/{which}", self.name()), value);
        let characteristic = self.find(which)?;
        limited(self.peripheral.write(&characteristic, value, WriteType::WithResponse))
            .await
            .map_err(|error| self.lost(error))
    }

    /// Subscribes. The stream is opened first, so that it misses nothing.
    pub(super) async fn listen(&self, to: &[Characteristic]) -> Result<Notifications, Problem> {
        let notifications =
            limited(self.peripheral.notifications()).await.map_err(|error| self.lost(error))?;
        self.subscribe(to).await.map(|()| notifications)
    }

    pub(super) async fn subscribe(&self, to: &[Characteristic]) -> Result<(), Problem> {
        for &which in to {
            limited(self.peripheral.subscribe(&self.find(which)?)).await.map_err(|error| self.lost(error))?;
        }
        Ok(())
    }

    pub(super) fn note_received(&self, which: Characteristic, value: &[u8]) {
        self.trace.received(format_args!("{}/{which}", self.name()), value);
    }

    /// Sends a synchronisation command that is answered by a notification.
    async fn ask(&self, command: Command) -> Result<Answer, Problem> {
        let mut notifications = self.listen(&[Characteristic::Notification]).await?;
        self.write(Characteristic::Message, &command.encode()).await?;
        let answer = async {
            while let Some(ValueNotification { uuid, value, .. }) = notifications.next().await {
                if Characteristic::of(uuid) == Some(Characteristic::Notification) {
                    self.note_received(Characteristic::Notification, &value);
                    if let Some(answer) = Answer::parse(&value) {
                        return Some(answer);
                    }
                }
            }
            None
        };
        let answer = tokio::time::timeout(ANSWER_TIME, answer).await.ok().flatten();
        answer.ok_or_else(|| self.lost("it does not answer about its synchronisation"))
    }

    pub(super) async fn is_synchronised(&self) -> Result<bool, Problem> {
        Ok(self.ask(Command::Status).await? == Answer::Status(true))
    }

    /// Ends any measurement and synchronisation, during which the rate is fixed, and sets the rate.
    pub(super) async fn reset(&self, rate_hz: u16) -> Result<(), Problem> {
        self.write(Characteristic::Measurement, &gatt::STOP).await?;
        if self.is_synchronised().await? && self.ask(Command::Stop).await? != Answer::Stopped(true) {
            return Err(Problem::protocol(format!(
                "The DOT {} will not end its earlier synchronisation.",
                self.name()
            )));
        }
        self.set_rate(rate_hz).await
    }

    pub(super) async fn set_rate(&self, rate_hz: u16) -> Result<(), Problem> {
        let control = self.read(Characteristic::Control).await?;
        if gatt::rate_in(&control) == Some(rate_hz) {
            return Ok(());
        }
        self.write(Characteristic::Control, &gatt::with_rate(&control, rate_hz)).await?;
        match gatt::rate_in(&self.read(Characteristic::Control).await?) {
            Some(actual_hz) if actual_hz == rate_hz => Ok(()),
            _ => Err(Problem::protocol(format!(
                "The DOT {} did not take the rate of {rate_hz} Hz.",
                self.name()
            ))),
        }
    }

    fn find(&self, which: Characteristic) -> Result<api::Characteristic, Problem> {
        let found = self
            .peripheral
            .characteristics()
            .into_iter()
            .find(|found| Characteristic::of(found.uuid) == Some(which));
        found.ok_or_else(|| {
            let message = format!("The DOT {} lacks the characteristic {which}.", self.name());
            Problem::new(
                ProblemKind::Protocol,
                message,
                "Update it to firmware 2.0 or later with the vendor's app.",
            )
        })
    }

    pub(super) fn lost(&self, cause: impl Display) -> Problem {
        Problem::new(
            ProblemKind::Disconnected,
            format!("The link to the DOT {} failed ({cause}).", self.name()),
            "Bring it nearer and close the vendor's app. Many adapters carry only three to five sensors.",
        )
    }
}
