// Package webhook posts events to the HTTP endpoints listed in the settings. Requests are signed as the Standard
// Webhooks specification describes. Each event is delivered at least once, in no fixed order.
//
// app.Modules includes it. Besides the core modules it needs jobs:
//
//	core.Main(core.Modules(sqlite.Driver()), jobs.Module("jobs"), webhook.Module("webhook"))
//
// Its settings are under "webhook". Each entry of webhook.endpoints has a url, a secret and an optional list of
// events. Events that your own modules publish are delivered too.
//
// A delivery is queued in the same transaction as its event, and a failed one is retried for three days. Each
// endpoint has its own queue, so one that is down does not delay the others. The log of deliveries is at GET
// /webhook-deliveries and in the console.
package webhook
