package main

import (
	"cmp"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"time"
)

// cold shows each token to a replica that has not signed it, and has met neither its session nor its user.
func (s *site) cold() error {
	metrics, err := freeAddress()
	if err != nil {
		return err
	}
	server, c, db, err := s.serveCrowd(shape{size: 4 * s.sessions}, settings{"metrics.address": metrics})
	if err != nil {
		return err
	}
	key, err := x509.MarshalPKIXPublicKey(c.key)
	if err != nil {
		return err
	}
	baselines, err := s.serveBaselinesOn(db, publicKeyVariable+"="+base64.StdEncoding.EncodeToString(key))
	if err != nil {
		return err
	}
	sample, err := once(server.url, c.people[0].whoAmI())
	if err != nil {
		return err
	}
	path := fmt.Sprint("/check/", len(sample))
	// A quarter of the tokens come one at a time, which shows what a request costs when it has no others to share a query with.
	alone, together := c.people[1:len(c.people)/4], c.people[len(c.people)/4:]
	for _, people := range [][]person{together, alone} {
		ours := reading("a token's first use", server, people, (*person).whoAmI)
		bare := reading("baseline: a signature and one row", baselines, people, func(p *person) request { return request{path: path, token: p.access, want: p.id} })
		if len(people) == len(alone) {
			ours.name, ours.clients, bare.clients = "the same, one at a time", 1, 1
		}
		before, err := queries("http://" + metrics)
		if err == nil {
			err = s.throughOnce(len(people), bare, ours)
		}
		after, afterErr := queries("http://" + metrics)
		if err := cmp.Or(err, afterErr); err != nil {
			return err
		}
		remark := fmt.Sprintf("%.2f of the baseline", ours.perSecond()/bare.perSecond())
		if ours.clients > 1 {
			remark = ofBaseline(ours, bare, 0.8)
		}
		s.row(bare, baselines, "")
		s.row(ours, server, fmt.Sprintf("%s; %.2f queries a request", remark, (after-before)/float64(len(people))))
	}
	return nil
}

// throughOnce has each load send so many requests, a tenth at a time and in turn. The first tenth warms them up.
func (s *site) throughOnce(requests int, loads ...*load) error {
	for tenth := range 10 {
		for _, l := range loads {
			l.sent.Store(int64(l.limit))
			l.limit = (tenth + 1) * requests / 10
			if err := l.round(s.ctx, time.Hour); err != nil {
				return err
			}
			if tenth == 0 {
				l.result = result{}
			}
		}
	}
	return nil
}
