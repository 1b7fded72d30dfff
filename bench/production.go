package main

import (
	"context"
	"crypto/rand"
	"net"

	"github.com/redis/go-redis/v9"
)

func freeAddress() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}

// serveWithMetrics is serve for all of the sessions. It also returns the URL of the server's metrics.
func (s *site) serveWithMetrics() (*process, []person, string, error) {
	metrics, err := freeAddress()
	if err != nil {
		return nil, nil, "", err
	}
	server, people, err := s.serve(s.sessions, settings{"metrics.address": metrics})
	return server, people, "http://" + metrics, err
}

// production returns what configs/production.yaml turns on for every request: the access log, metrics and Redis.
func (s *site) production() (settings, error) {
	metrics, err := freeAddress()
	prefix := "latchkey-bench-" + rand.Text() + ":"
	if s.redis != "" {
		s.undo = append(s.undo, func() error { return deleteKeys(s.redis, prefix) })
	}
	return settings{
		"http_server.access_log": "true", "logger.format": "json", "metrics.address": metrics,
		"redis.url": s.redis, "redis.prefix": prefix,
	}, err
}

func deleteKeys(address, prefix string) error {
	options, err := redis.ParseURL(address)
	if err != nil {
		return err
	}
	ctx, client := context.Background(), redis.NewClient(options)
	defer client.Close()
	for keys, cursor := []string(nil), uint64(0); ; {
		if keys, cursor, err = client.Scan(ctx, cursor, prefix+"*", 10_000).Result(); len(keys) > 0 {
			err = client.Del(ctx, keys...).Err()
		}
		if err != nil || cursor == 0 {
			return err
		}
	}
}
