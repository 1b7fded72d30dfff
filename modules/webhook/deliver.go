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
	events    []string                    // empty means all
	signers   []*standardwebhooks.Webhook // of the secret, and during a rotation of the previous one
	throttle  throttle
	client    *http.Client
	queue     *jobs.Queue
}

// payload is the body of a delivery. Receivers depend on its names.
type payload struct {
	// ID is the event's, and that of its audit entry.
	ID             string       `json:"id"`
	Type           string       `json:"type"`
	Timestamp      time.Time    `json:"timestamp"`
	TenantID       string       `json:"tenant_id"`
	ActorID        string       `json:"actor_id"`
	ImpersonatorID string       `json:"impersonator_id,omitempty"`
	RequestID      string       `json:"request_id"`
	IPAddress      string       `json:"ip_address"`
	UserAgent      string       `json:"user_agent"`
	Data           events.Event `json:"data"`
}

func (m *Webhook) queue(tx *database.Tx, e events.Envelope) error {
	job := jobs.Job{Kind: e.Name, ResourceType: e.ResourceType, ResourceID: e.ResourceID}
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
			ID: e.ID, Type: e.Name, Timestamp: e.Time, TenantID: e.TenantID, ActorID: e.ActorID, ImpersonatorID: e.ImpersonatorID,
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

// resume lets a delivery that an administrator retries be sent at once.
func (m *Webhook) resume(_ *database.Tx, retried jobs.Retried) error {
	if retried.Log == logName {
		for _, e := range m.endpoints {
			e.throttle.lift()
		}
	}
	return nil
}

func (e *endpoint) deliver(ctx context.Context, job jobs.Job) error {
	if err := e.throttle.wait(ctx); err != nil {
		return err
	}
	request, err := e.newRequest(ctx, job)
	if err != nil {
		return err
	}
	response, err := e.client.Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err // Without the URL.
	} else if err != nil {
		return err
	}
	defer response.Body.Close()
	_, _ = io.CopyN(io.Discard, response.Body, 64<<10) // Lets the connection be used again.

	status, asked := response.StatusCode, retryAfter(response.Header, time.Now())
	if e.throttle.note(status, asked); status/100 == 2 {
		return nil
	}
	refusal := fmt.Errorf("the endpoint answered %d %s", status, http.StatusText(status))
	if status == http.StatusGone {
		return jobs.Permanent(fmt.Errorf("%w; if it wants no more events, remove it from the settings", refusal))
	}
	return jobs.RetryAfter(refusal, asked)
}

func (e *endpoint) newRequest(ctx context.Context, job jobs.Job) (*http.Request, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, e.url, bytes.NewReader(job.Payload))
	if err != nil {
		return nil, errors.New("the endpoint's URL is not valid")
	}
	now := time.Now() // The receiver compares it with its own clock.
	signatures := make([]string, len(e.signers))
	for i, signer := range e.signers {
		if signatures[i], err = signer.Sign(job.ID, now, job.Payload); err != nil {
			return nil, err
		}
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Latchkey/"+program.Version())
	request.Header.Set(standardwebhooks.HeaderWebhookID, job.ID)
	request.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	request.Header.Set(standardwebhooks.HeaderWebhookSignature, strings.Join(signatures, " "))
	return request, nil
}
