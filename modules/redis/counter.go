package redis

import (
	"cmp"
	"context"
	"errors"
	"time"

	goredis "github.com/redis/go-redis/v9"
)

// One script, so that no crash can leave a count that never expires.
var addScript = goredis.NewScript(`
if ARGV[1] == '0' then
	return {tonumber(redis.call('GET', KEYS[1]) or 0), redis.call('PTTL', KEYS[1])}
end
local count = redis.call('INCRBY', KEYS[1], ARGV[1])
if redis.call('PTTL', KEYS[1]) < 0 then
	redis.call('PEXPIRE', KEYS[1], ARGV[2])
end
return {count, redis.call('PTTL', KEYS[1])}`)

type counter struct{ m *connection }

// Add does not try while Redis is down, so that an outage delays no request but the first.
func (c counter) Add(ctx context.Context, key string, n int, window time.Duration) (int, time.Duration, bool) {
	if c.m.client.Load() == nil || c.m.down.Load() {
		return 0, 0, false
	}
	count, left, err := c.m.add(ctx, key, n, window)
	if err != nil {
		c.m.fail(err)
	}
	return count, left, err == nil
}

func (m *connection) add(ctx context.Context, key string, n int, window time.Duration) (int, time.Duration, error) {
	// A client that disconnects must neither look like an outage nor avoid being counted.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), timeout)
	defer cancel()
	answer, err := addScript.Run(ctx, *m.client.Load(), []string{m.settings.Prefix + key}, n, window.Milliseconds()).Int64Slice()
	if err != nil || len(answer) != 2 {
		return 0, 0, cmp.Or(err, errors.New("the answer is not a count"))
	}
	return int(answer[0]), time.Duration(answer[1]) * time.Millisecond, nil
}
