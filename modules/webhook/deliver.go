package webhook

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/jobs"
)

type endpoint struct {
	name, url string
	events    []string // none is all
	signer    *standardwebhooks.Webhook
	client    *http.Client
	queue     *jobs.Queue
}

// payload is the body of a delivery. Receivers depend on its names.
type payload struct {
	// ID is the event's, and that of its audit entry.
	ID        string       `json:"id"`
	Type      string       `json:"type"`
	Timestamp time.Time    `json:"timestamp"`
	TenantID  string       `json:"tenant_id"`
	ActorID   string       `json:"actor_id"`
	RequestID string       `json:"request_id"`
	IPAddress string       `json:"ip_address"`
	UserAgent string       `json:"user_agent"`
	Data      events.Event `json:"data"`
}

func (m *Webhook) queue(tx *database.Tx, e events.Envelope) error {
	job := jobs.Job{Kind: e.Name}
	if strings.HasPrefix(e.ResourceType, "user") {
		job.UserID = e.ResourceID
	}
	for _, to := range m.endpoints {
		if len(to.events) > 0 && !permission.Granted(to.events, e.Name) {
			continue
		}
		var err error
		job.Recipient = to.name
		job.Payload, err = json.Marshal(payload{
			ID: e.ID, Type: e.Name, Timestamp: e.Time, TenantID: e.TenantID, ActorID: e.ActorID,
			RequestID: e.Caller.RequestID, IPAddress: e.Caller.Address(), UserAgent: e.Caller.UserAgent, Data: e.Event,
		})
		if err == nil {
			err = to.queue.Add(tx, job)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *endpoint) deliver(ctx context.Context, job jobs.Job) error {
	now := time.Now() // The receiver compares it with its own clock.
	signature, err := e.signer.Sign(job.ID, now, job.Payload)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, e.url, bytes.NewReader(job.Payload))
	if err != nil {
		return errors.New("the endpoint's URL is not valid")
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Latchkey/"+program.Version())
	request.Header.Set(standardwebhooks.HeaderWebhookID, job.ID)
	request.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	request.Header.Set(standardwebhooks.HeaderWebhookSignature, signature)

	response, err := e.client.Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err // Without the URL.
	} else if err != nil {
		return err
	}
	defer response.Body.Close()
	_, _ = io.CopyN(io.Discard, response.Body, 64<<10) // Lets the connection be used again.
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("the endpoint answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	return nil
}
