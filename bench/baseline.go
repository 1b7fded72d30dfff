package main

import (
	"bytes"
	"cmp"
	"context"
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"runtime"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/golang-jwt/jwt/v5"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"golang.org/x/crypto/argon2"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

// With this variable set, the program is the server of the baselines: bare Gin, in
// a process of its own as Latchkey is. The value is the URL of a database.
const baselineVariable = "LATCHKEY_BENCH_BASELINE"

const baselineRows = 10_000

var filler = bytes.Repeat([]byte("x"), 4096)

// sameHeaders are those that Latchkey adds to an answer. A handler that only sends them shows the most that any could reach.
var sameHeaders = http.Header{
	"X-Request-Id": {kit.NewID()}, "X-Content-Type-Options": {"nosniff"}, "Content-Security-Policy": {traffic.DataPolicy},
	"Cache-Control": {"no-store"}, "X-Ratelimit-Limit": {"1000000000"}, "X-Ratelimit-Remaining": {"999999999"},
}

func (s *site) serveBaselines() (*process, error) {
	db, err := s.newDatabase()
	if err != nil {
		return nil, err
	}
	return s.serveBaselinesOn(db)
}

func (s *site) serveBaselinesOn(db settings, variables ...string) (*process, error) {
	return s.startSelf(append(variables, baselineVariable+"="+cmp.Or(db["database.url"], "file:"+db.sqliteFile()))...)
}

// openBaseline is as durable as Latchkey, with pools of the same sizes.
func openBaseline(address string) (reader, writer *sql.DB, err error) {
	if strings.HasPrefix(address, "file:") {
		address += "?_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=secure_delete(ON)&_pragma=foreign_keys(ON)&_pragma=cache_size(-512)&_txlock=immediate&_time_format=sqlite"
		if reader, err = sql.Open("sqlite", address); err == nil {
			writer, err = sql.Open("sqlite", address)
		}
		if err != nil {
			return nil, nil, err
		}
		resize(reader, max(8, 2*runtime.GOMAXPROCS(0)))
		resize(writer, 1)
	} else {
		config, err := pgx.ParseConfig(address)
		if err != nil {
			return nil, nil, err
		}
		config.RuntimeParams["latchkey.tenant"] = "default" // For the whole connection, so that it costs a request nothing.
		reader = stdlib.OpenDB(*config)
		writer = reader
		resize(reader, 20)
	}
	_, err = writer.Exec(fmt.Sprintf(`CREATE TABLE counters (id integer PRIMARY KEY, n integer NOT NULL);
		WITH RECURSIVE ids (id) AS (SELECT 0 UNION ALL SELECT id + 1 FROM ids WHERE id < %d) INSERT INTO counters SELECT id, 0 FROM ids`, baselineRows))
	return reader, writer, err
}

func resize(pool *sql.DB, size int) {
	pool.SetMaxOpenConns(size)
	pool.SetMaxIdleConns(size)
}

func serveBaselines(ctx context.Context, address string) error {
	reader, writer, err := openBaseline(address)
	rsaKey, rsaErr := rsa.GenerateKey(rand.Reader, 2048)
	ecKey, ecErr := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err := errors.Join(err, rsaErr, ecErr); err != nil {
		return err
	}
	gin.SetMode(gin.ReleaseMode)
	router := gin.New()
	bare := func(c *gin.Context) {
		size, _ := strconv.Atoi(c.Param("size"))
		c.Data(http.StatusOK, "application/json", filler[:size])
	}
	router.GET("/bare/:size", bare)
	router.GET("/headed/:size", func(c *gin.Context) {
		maps.Copy(c.Writer.Header(), sameHeaders)
	}, bare)
	router.POST("/RS256/:row", writeAndSign(writer, jwt.SigningMethodRS256, rsaKey))
	router.POST("/ES256/:row", writeAndSign(writer, jwt.SigningMethodES256, ecKey))
	router.GET("/check/:size", checkAndRead(reader))
	router.POST("/user", insertUser(writer))
	return errors.Join(serveUntilDone(ctx, "baseline", router), reader.Close(), writer.Close())
}

func writeAndSign(pool *sql.DB, method jwt.SigningMethod, key crypto.Signer) gin.HandlerFunc {
	return func(c *gin.Context) {
		row, _ := strconv.Atoi(c.Param("row"))
		tx, err := pool.Begin()
		if err == nil {
			_, err = tx.Exec("UPDATE counters SET n = n + 1 WHERE id = $1", row)
			err = errors.Join(err, tx.Commit())
		}
		token, signErr := jwt.NewWithClaims(method, jwt.RegisteredClaims{Subject: c.Param("row")}).SignedString(key)
		if err := errors.Join(err, signErr); err != nil {
			c.String(http.StatusInternalServerError, "%v", err)
			return
		}
		c.String(http.StatusOK, "%s", token)
	}
}

// hashing is the hash alone, on every core.
func hashing() *load {
	return &load{name: "baseline: Argon2id alone", clients: runtime.GOMAXPROCS(0), work: func(*client, int, int) error {
		argon2.IDKey([]byte(plainPassword), make([]byte, 16), 2, 19<<10, 1, 32)
		return nil
	}}
}
