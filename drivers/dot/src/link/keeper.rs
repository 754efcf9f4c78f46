//! Keeps one sensor streaming, so that its coming and going does not disturb the others.

use std::time::{Duration, Instant};

use btleplug::api::{Central, Peripheral as _};
use btleplug::platform::Adapter;
use crossbeam_channel::Sender;
use futures::StreamExt;
use sinew_driver::Problem;

use super::adapter::{self, limited};
use super::sensor::Sensor;
use crate::protocol::gatt::{self, Characteristic};

/// After this long with nothing, the sensor is asked whether it is still connected.
const QUIET: Duration = Duration::from_millis(400);
const RETRY: Duration = Duration::from_millis(300);

/// What a sensor's keeper tells the driver's thread.
pub(super) enum News {
    /// It is about to stream; whether it still has the clock that it was synchronised to.
    Starting {
        synchronised: bool,
    },
    Value(Characteristic, Vec<u8>, Instant),
    Lost(Problem),
}

pub(super) struct Keeper {
    pub(super) index: usize,
    pub(super) sensor: Sensor,
    pub(super) adapter: Adapter,
    pub(super) rate_hz: u16,
    pub(super) synchronised: bool,
    /// Unbounded, because waiting for room would only move the backlog into btleplug's own queue.
    pub(super) news: Sender<(usize, News)>,
}

impl Keeper {
    /// Runs until its task is aborted.
    pub(super) async fn run(mut self) {
        loop {
            let Err(problem) = self.stream().await;
            self.tell(News::Lost(problem));
            while self.reconnect().await.is_err() {
                tokio::time::sleep(RETRY).await;
            }
        }
    }

    async fn stream(&self) -> Result<std::convert::Infallible, Problem> {
        let sensor = &self.sensor;
        let subscriptions = [Characteristic::MediumPayload, Characteristic::Battery, Characteristic::Report];
        let mut notifications = sensor.listen(&subscriptions).await?;
        let battery = sensor.read(Characteristic::Battery).await?;
        self.tell(News::Starting { synchronised: self.synchronised });
        self.tell(News::Value(Characteristic::Battery, battery, Instant::now()));
        sensor.write(Characteristic::Measurement, &gatt::START).await?;
        loop {
            match tokio::time::timeout(QUIET, notifications.next()).await {
                Ok(Some(notification)) => {
                    if let Some(which) = Characteristic::of(notification.uuid) {
                        sensor.note_received(which, &notification.value);
                        self.tell(News::Value(which, notification.value, Instant::now()));
                    }
                }
                Err(_) if sensor.is_connected().await => {}
                _ => return Err(sensor.lost("it disconnected")),
            }
        }
    }

    async fn reconnect(&mut self) -> Result<(), Problem> {
        tokio::time::sleep(RETRY).await;
        // The system forgets a device that has been away for a while, and must hear it again.
        if limited(self.adapter.peripheral(&self.sensor.peripheral.id())).await.is_err() {
            adapter::start_scan(&self.adapter).await?;
            tokio::time::sleep(Duration::from_secs(2)).await;
            let _ = limited(self.adapter.stop_scan()).await;
        }
        if let Ok(peripheral) = limited(self.adapter.peripheral(&self.sensor.peripheral.id())).await {
            self.sensor.peripheral = peripheral;
        }
        self.sensor.connect().await?;
        self.synchronised = self.synchronised && self.sensor.is_synchronised().await?;
        self.sensor.set_rate(self.rate_hz).await
    }

    fn tell(&self, news: News) {
        // The receiver goes only when this task is being ended.
        let _ = self.news.send((self.index, news));
    }
}
