package redis

import (
	"context"
	"fmt"
	"strconv"

	goredis "github.com/redis/go-redis/v9"
)

// rehearsal changes nothing. Redis reads the amount only after it has found
// that this user may write to this key, and that it is neither full nor a replica.
var rehearsal = goredis.NewScript(`
local answer = redis.pcall('INCRBY', KEYS[1], 'nothing')
if not string.find(answer.err, 'not an integer') then
	return answer
end
redis.call('GET', KEYS[1])
redis.call('PEXPIRE', KEYS[1], 1)
return redis.call('PTTL', KEYS[1])`)

// sampleKeys are enough to meet every master of a cluster of a hundred.
const sampleKeys = 1000

// rehearse tests the commands of a count on every master that would hold one, and returns how many those are.
func rehearse(ctx context.Context, client goredis.UniversalClient, prefix string) (masters int, err error) {
	prefix += "rate:rehearsal:"
	cluster, ok := client.(*goredis.ClusterClient)
	if !ok {
		return 1, rehearsal.Run(ctx, client, []string{prefix}).Err()
	}
	seen := map[string]bool{}
	for i := range sampleKeys {
		key := prefix + strconv.Itoa(i)
		master, err := cluster.MasterForKey(ctx, key)
		if err != nil {
			return 0, err
		}
		if address := master.Options().Addr; !seen[address] {
			seen[address] = true
			if err := rehearsal.Run(ctx, cluster, []string{key}).Err(); err != nil {
				return 0, fmt.Errorf("node %s: %w", address, err)
			}
		}
	}
	return len(seen), nil
}
