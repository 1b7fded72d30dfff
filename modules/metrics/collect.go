package metrics

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

type requests struct {
	answered, signIns *prometheus.CounterVec
	took              *prometheus.HistogramVec
	isSignIn          func() map[string]bool
	// known caches the series of each kind, since finding them by their labels is slow.
	known sync.Map
}

type kind struct {
	method, route string
	status        int
}

type series struct {
	answered prometheus.Counter
	took     prometheus.Observer
	isSignIn bool
}

func newRequests(registry *prometheus.Registry, server *http_server.HTTPServer) *requests {
	r := &requests{
		answered: prometheus.NewCounterVec(prometheus.CounterOpts{Name: "latchkey_http_requests_total", Help: "Requests answered."},
			[]string{"method", "route", "status"}),
		took: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "latchkey_http_request_duration_seconds", Help: "Time taken to answer.", Buckets: prometheus.ExponentialBuckets(0.00025, 3, 11),
		}, []string{"method", "route"}),
		signIns: prometheus.NewCounterVec(prometheus.CounterOpts{Name: "latchkey_sign_ins_total", Help: "Attempts to sign in, by success or error code."},
			[]string{"route", "outcome"}),
		// A route ends in a sign-in if it may ask for a second factor.
		isSignIn: sync.OnceValue(func() map[string]bool {
			paths := map[string]bool{}
			for _, route := range server.Routes() {
				if slices.Contains(route.Errors, auth.ErrMFARequired) {
					paths[route.Method+route.FullPath()] = true
				}
			}
			return paths
		}),
	}
	registry.MustRegister(r.answered, r.took, r.signIns)
	return r
}

func (r *requests) observe(e traffic.Exchange) {
	if e.Route == "" { // The client controls the path and method, so they must not create new series.
		e.Route, e.Method = "unmatched", "any"
	}
	k := kind{e.Method, e.Route, e.Status}
	found, ok := r.known.Load(k)
	if !ok {
		found = &series{
			answered: r.answered.WithLabelValues(e.Method, e.Route, strconv.Itoa(e.Status)),
			took:     r.took.WithLabelValues(e.Method, e.Route), isSignIn: r.isSignIn()[e.Method+e.Route],
		}
		r.known.Store(k, found)
	}
	s := found.(*series)
	s.answered.Inc()
	s.took.Observe(e.Took.Seconds())
	if s.isSignIn {
		r.signIns.WithLabelValues(e.Route, cmp.Or(e.Code, "success")).Inc()
	}
}

// figures collects what the modules report. It describes nothing beforehand.
type figures wiring.Figures[kit.Figure]

func (figures) Describe(chan<- *prometheus.Desc) {}

func (source figures) Collect(into chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	for _, f := range source(ctx) {
		kind, description := prometheus.GaugeValue, prometheus.NewDesc(f.Name, f.Help, nil, f.Labels)
		if strings.HasSuffix(f.Name, "_total") {
			kind = prometheus.CounterValue
		}
		metric, err := prometheus.NewConstMetric(description, kind, f.Value)
		if err != nil {
			metric = prometheus.NewInvalidMetric(description, err)
		}
		into <- metric
	}
}
