package sqlite

import (
	"context"
	sqlapi "database/sql/driver"
	"io"
	"strings"

	"github.com/latchkey/latchkey/internal/pipeline"
)

// Parsing is about half the cost of a short statement, so each connection keeps some prepared.
const maxPrepared, maxPreparedLength = 64, 4096

type keepingConnector struct{ sqlapi.Connector }

func (c keepingConnector) Connect(ctx context.Context) (sqlapi.Conn, error) {
	inner, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return &keepingConn{engineConn: inner.(engineConn), idle: map[string]statement{}}, nil
}

// What the engine's connections, statements and rows can do.
type (
	engineConn interface {
		sqlapi.Conn
		sqlapi.ConnBeginTx
		sqlapi.ConnPrepareContext
		sqlapi.Pinger
		sqlapi.SessionResetter
		sqlapi.Validator
	}
	statement interface {
		io.Closer
		sqlapi.StmtExecContext
		sqlapi.StmtQueryContext
	}
	engineRows interface {
		sqlapi.RowsColumnTypeDatabaseTypeName
		sqlapi.RowsColumnTypeLength
		sqlapi.RowsColumnTypeNullable
		sqlapi.RowsColumnTypeScanType
	}
)

// keepingConn needs no lock, since database/sql makes one call on it at a time.
type keepingConn struct {
	engineConn
	// idle does not hold a statement while its rows are open, so that the same query can run while they are being read.
	idle map[string]statement
}

func (c *keepingConn) take(ctx context.Context, query string) (statement, error) {
	if s, kept := c.idle[query]; kept {
		delete(c.idle, query)
		return s, nil
	}
	s, err := c.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	return s.(statement), nil
}

// release keeps a statement that has worked. A pragma may act only as it is prepared.
func (c *keepingConn) release(query string, s statement, err error) {
	verb, _, _ := strings.Cut(strings.TrimSpace(query), " ")
	if err != nil || c.idle[query] != nil || len(query) > maxPreparedLength || strings.EqualFold(verb, "PRAGMA") {
		_ = s.Close() // It only repeats the statement's error.
		return
	}
	c.shrink(maxPrepared - 1)
	c.idle[query] = s
}

func (c *keepingConn) shrink(size int) {
	for query, s := range c.idle {
		if len(c.idle) <= size {
			return
		}
		_ = s.Close()
		delete(c.idle, query)
	}
}

func (c *keepingConn) ExecContext(ctx context.Context, query string, args []sqlapi.NamedValue) (sqlapi.Result, error) {
	if batch := pipeline.BatchOf(args); batch != nil {
		return sqlapi.ResultNoRows, c.run(ctx, batch)
	}
	s, err := c.take(ctx, query)
	if err != nil {
		return nil, err
	}
	result, err := s.ExecContext(ctx, args)
	c.release(query, s, err)
	return result, err
}

func (c *keepingConn) QueryContext(ctx context.Context, query string, args []sqlapi.NamedValue) (sqlapi.Rows, error) {
	s, err := c.take(ctx, query)
	if err != nil {
		return nil, err
	}
	rows, err := s.QueryContext(ctx, args)
	if err != nil {
		c.release(query, s, err)
		return nil, err
	}
	return &lentRows{rows.(engineRows), c, query, s}, nil
}

func (c *keepingConn) Close() error {
	c.shrink(0)
	return c.engineConn.Close()
}

// lentRows gives its statement back when it closes.
type lentRows struct {
	engineRows
	conn      *keepingConn
	query     string
	statement statement
}

func (r *lentRows) Close() error {
	err := r.engineRows.Close()
	r.conn.release(r.query, r.statement, err)
	return err
}
