//! Work-done progress for an analysis that takes long enough to notice.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use lsp_types::notification::Progress;
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::*;
use tokio::sync::oneshot;

use super::state::Shared;

const NOTICEABLE: Duration = Duration::from_millis(500);

/// Shows progress from half a second after it is made until it is dropped.
pub struct Busy {
    _ends_on_drop: oneshot::Sender<()>,
}

impl Busy {
    pub fn with(shared: &Shared, name: String) -> Busy {
        let (sender, mut ended) = oneshot::channel();
        let shared = shared.clone();
        tokio::spawn(async move {
            if tokio::time::timeout(NOTICEABLE, &mut ended).await.is_ok() || !shared.lock().abilities.progress {
                return;
            }
            static NEXT: AtomicU64 = AtomicU64::new(0);
            let token = NumberOrString::String(format!("grammar-ls/{}", NEXT.fetch_add(1, Ordering::Relaxed)));
            let create = WorkDoneProgressCreateParams { token: token.clone() };
            if shared.client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
                return;
            }
            let tell = |step: WorkDoneProgress| {
                shared.outbox.notify::<Progress>(ProgressParams {
                    token: token.clone(),
                    value: ProgressParamsValue::WorkDone(step),
                })
            };
            tell(WorkDoneProgress::Begin(WorkDoneProgressBegin {
                title: "Analysing conflicts".to_owned(),
                message: Some(name),
                ..Default::default()
            }));
            let _ = ended.await;
            tell(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
        });
        Busy { _ends_on_drop: sender }
    }
}
