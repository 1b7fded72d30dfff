// Package deliveries shows a tenant the status of its emails and webhooks, through the API and in the console.
package deliveries

import (
	"context"
	"embed"
	"errors"
	"net/http"
	"strings"

	"github.com/latchkey/latchkey/internal/eventnames"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

//go:embed templates
var files embed.FS

// Log describes one of the jobs module's logs. The codes of its permissions start with its name.
type Log struct {
	Jobs *jobs.Jobs
	Name string

	// These are for the console. Recipient and Kind are column headings, and Empty is shown while there are no entries.
	Path, Title, Recipient, Kind, Empty string
	Order                               int
	// Retries says what follows a failure. Warning, if set, is shown above the log.
	Retries, Warning string
	// OfEvents is true where each kind is the name of an event, whose resource is then shown.
	OfEvents bool
}

func (l Log) needs(verb string) http_server.Access {
	return http_server.Permission(l.Name + "." + verb)
}

func (l Log) list(ctx context.Context, tenantID string, q jobs.Query) ([]jobs.Record, kit.PageInfo, error) {
	records, info, err := l.Jobs.List(ctx, tenantID, l.Name, q)
	for i, r := range records {
		records[i].Error = Reason(tenantID, r.Error)
		if viewer := kit.CallerFrom(ctx).Principal; viewer == nil || !mayKnow(viewer, r.ResourceType) {
			records[i].ResourceID = ""
		}
	}
	return records, info, err
}

// Routes are the list and retry routes of a log, of which the caller sets Path, ID and Summary. The list returns entries of type Entry in a Response.
type Routes[Entry, Response any] struct {
	List, Retry http_server.Route
	// Queued is the message that a retry returns.
	Queued   string
	Entry    func(jobs.Record) Entry
	Response func(kit.PageInfo, []Entry) Response
}

type retryRequest struct {
	ID string `path:"id" doc:"The id of the entry in the log." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
}

// Add declares the routes.
func (r Routes[Entry, Response]) Add(server *http_server.HTTPServer, l Log) error {
	r.List.Method, r.List.Access = http.MethodGet, l.needs("read")
	r.Retry.Method, r.Retry.Access, r.Retry.Errors = http.MethodPost, l.needs("retry"), []*kit.Error{kit.ErrNotFound}
	return errors.Join(
		http_server.Handle(server, r.Retry, func(call *http_server.Call, request *retryRequest) (http_server.Message, error) {
			return http_server.Message{Message: r.Queued}, l.Jobs.Retry(call.Context(), call.TenantID, l.Name, request.ID)
		}),
		http_server.Handle(server, r.List, func(call *http_server.Call, q *jobs.Query) (Response, error) {
			records, info, err := l.list(call.Context(), call.TenantID, *q)
			entries := make([]Entry, len(records))
			for i, record := range records {
				entries[i] = r.Entry(record)
			}
			return r.Response(info, entries), err
		}))
}

// Pages returns the log's area of the console, and its count of failures for the overview.
func (l Log) Pages() pagekit.Set {
	retry := func(v pagekit.Visit) (pagekit.Response, error) {
		return v.Done(l.Jobs.Retry(v.Context(), v.TenantID(), l.Name, v.Get("delivery")))
	}
	countFailed := func(v pagekit.Visit) (int64, error) {
		_, info, err := l.list(v.Context(), v.TenantID(), jobs.Query{Page: kit.Page{Size: 1}, Status: jobs.Failed})
		return info.Total, err
	}
	return pagekit.Set{
		Files:   files,
		Pages:   []pagekit.Page{{Path: l.Path, Access: l.needs("read"), Menu: l.Title, Order: l.Order, Show: web.Showing("deliveries.html", l.Title, l.load)}},
		Actions: []pagekit.Action{{Path: l.Path + "/retry", Access: l.needs("retry"), From: l.Path, Done: "The delivery is being retried.", Do: retry}},
		Figures: []pagekit.Figure{{Label: "Failed " + strings.ToLower(l.Title), Link: l.Path + "?status=failed", Order: l.Order, Count: countFailed}},
	}
}

type page struct {
	kit.PageInfo
	Log  Log
	Rows []row
}

type row struct {
	jobs.Record
	// These are set in a log of events. Event and Type are in words.
	Event, Type string
	Resource    web.Party
}

func (l Log) load(v *web.Visit) (page, error) {
	var q jobs.Query
	if err := v.Bind(&q); err != nil {
		return page{}, err
	}
	records, info, err := l.list(v.Context(), v.Tenant, q)
	rows := make([]row, len(records))
	for i, r := range records {
		if rows[i].Record = r; l.OfEvents {
			rows[i] = row{r, eventnames.Action(r.Kind), eventnames.Resource(r.ResourceType), v.Resource(r.ResourceType, r.ResourceID)}
		}
	}
	return page{info, l, rows}, err
}
