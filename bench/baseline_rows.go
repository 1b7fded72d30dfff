package main

import (
	"crypto/x509"
	"database/sql"
	"encoding/base64"
	"errors"
	"net/http"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/modules/kit"
)

// These baselines work on Latchkey's own tables, with its indexes, foreign keys and row-level security.

// publicKeyVariable holds the public key of the tokens that the baseline checks.
const publicKeyVariable = "LATCHKEY_BENCH_KEY"

// prepared prepares a statement when it is first used, since other baselines run where there are no such tables.
func prepared(pool *sql.DB, query string) func() (*sql.Stmt, error) {
	return sync.OnceValues(func() (*sql.Stmt, error) { return pool.Prepare(query) })
}

// checkAndRead checks a token's signature, and reads two columns of its session by the primary key.
func checkAndRead(pool *sql.DB) gin.HandlerFunc {
	der, _ := base64.StdEncoding.DecodeString(os.Getenv(publicKeyVariable)) // Without a key every request fails.
	key, keyErr := x509.ParsePKIXPublicKey(der)
	statement := prepared(pool, "SELECT user_id, ended_at FROM lk_sessions WHERE tenant_id = 'default' AND id = $1")
	return func(c *gin.Context) {
		var claims struct {
			jwt.RegisteredClaims
			Session string `json:"sid"`
		}
		_, err := jwt.ParseWithClaims(strings.TrimPrefix(c.GetHeader("Authorization"), "Bearer "), &claims, func(*jwt.Token) (any, error) { return key, keyErr })
		query, queryErr := statement() //nolint:sqlclosecheck // It lasts as long as the process.
		var user []byte
		var ended sql.NullTime
		if err = errors.Join(err, queryErr); err == nil {
			err = query.QueryRow(claims.Session).Scan(&user, &ended)
		}
		if err != nil || ended.Valid {
			c.String(http.StatusUnauthorized, "%v", err)
			return
		}
		size, _ := strconv.Atoi(c.Param("size"))
		c.Data(http.StatusOK, "application/json", append(user, filler[len(user):size]...))
	}
}

// insertUser commits the rows of a new user, and checks nothing.
func insertUser(pool *sql.DB) gin.HandlerFunc {
	user := prepared(pool, `INSERT INTO lk_users (tenant_id, id, username, email, email_key, email_verified_at, unclaimed, unvouched, password_hash,
		credential_version, display_name, first_name, last_name, avatar_url, metadata, app_metadata, status, mfa_enabled, oauth_providers, created_at, updated_at)
		VALUES ('default', $1, '', $2, $2, $3, false, false, '', 1, '', '', '', '', '', '', 'active', false, '[]', $3, $3)`)
	terms := prepared(pool, `INSERT INTO lk_user_terms (tenant_id, user_id, term) VALUES ('default', $1, $2), ('default', $1, $3)`)
	role := prepared(pool, `INSERT INTO lk_user_roles (tenant_id, user_id, role_key, assigned_at, assigned_by) VALUES ('default', $1, 'user', $2, $3)`)
	entry := prepared(pool, `INSERT INTO lk_audit_logs (tenant_id, created_at, id, actor_id, action_type, resource_type, resource_id, metadata, personal, ip_address, user_agent, request_id)
		VALUES ('default', $1, $2, $3, 'user.create', 'user', $4, $5, $6, '127.0.0.1', '', $2)`)
	actor := kit.NewID()
	return func(c *gin.Context) {
		var body struct {
			Email string `json:"email"`
		}
		err := c.ShouldBindJSON(&body)
		id, now := kit.NewID(), time.Now().UTC().Truncate(time.Microsecond)
		_, domain, _ := strings.Cut(body.Email, "@")
		err = errors.Join(err, inOneTransaction(pool, []func() (*sql.Stmt, error){user, terms, role, entry}, [][]any{
			{id, body.Email, now}, {id, body.Email, domain}, {id, now, actor},
			{now, kit.NewID(), actor, id, `{"roles":["user"],"user_id":"` + id + `"}`, `{"email":"` + body.Email + `"}`},
		}))
		if err != nil {
			c.String(http.StatusInternalServerError, "%v", err)
			return
		}
		c.JSON(http.StatusCreated, body)
	}
}

func inOneTransaction(pool *sql.DB, sources []func() (*sql.Stmt, error), args [][]any) (err error) {
	statements := make([]*sql.Stmt, len(sources))
	for i, source := range sources {
		if statements[i], err = source(); err != nil { //nolint:sqlclosecheck // It lasts as long as the process.
			return err
		}
	}
	tx, err := pool.Begin()
	if err != nil {
		return err
	}
	for i, statement := range statements {
		if _, err := tx.Stmt(statement).Exec(args[i]...); err != nil { //nolint:sqlclosecheck // The transaction closes it.
			return errors.Join(err, tx.Rollback())
		}
	}
	return tx.Commit()
}
