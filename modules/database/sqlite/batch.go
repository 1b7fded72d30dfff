package sqlite

import (
	"context"
	"database/sql"
	sqlapi "database/sql/driver"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/latchkey/latchkey/internal/pipeline"
)

// CheckNamedValue lets a batch through to ExecContext.
func (*keepingConn) CheckNamedValue(arg *sqlapi.NamedValue) error {
	if _, is := arg.Value.(*pipeline.Batch); is {
		return nil
	}
	return sqlapi.ErrSkip
}

// run defers nothing, since there is no round trip to save. The statements are short, so it does not
// watch ctx while one runs, which would cost a goroutine for each.
func (c *keepingConn) run(ctx context.Context, batch *pipeline.Batch) error {
	for _, s := range batch.Statements {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := c.runOne(s); err != nil {
			return err
		}
	}
	return nil
}

func (c *keepingConn) runOne(s pipeline.Statement) (err error) {
	args := make([]sqlapi.NamedValue, len(s.Args))
	for i, arg := range s.Args {
		args[i].Ordinal = i + 1
		if args[i].Value, err = sqlapi.DefaultParameterConverter.ConvertValue(arg); err != nil {
			return err
		}
	}
	if s.Each == nil {
		result, err := c.ExecContext(context.Background(), s.SQL, args)
		if err == nil && s.Changed != nil {
			*s.Changed, err = result.RowsAffected()
		}
		return err
	}
	rows, err := c.QueryContext(context.Background(), s.SQL, args)
	if err != nil {
		return err
	}
	values := make(row, len(rows.Columns()))
	for err == nil {
		if err = rows.Next(values); errors.Is(err, io.EOF) {
			return rows.Close()
		} else if err == nil {
			err = s.Each(values)
		}
	}
	return errors.Join(err, rows.Close())
}

// row implements pipeline.Row.
type row []sqlapi.Value

func (r row) Scan(into ...any) error {
	if len(into) != len(r) {
		return fmt.Errorf("a row of %d columns cannot fill %d variables", len(r), len(into))
	}
	for i, value := range r {
		ok := false
		switch target := into[i].(type) {
		case *string:
			*target, ok = value.(string)
		case *int64:
			*target, ok = value.(int64)
		case *int:
			n, is := value.(int64)
			*target, ok = int(n), is
		case *bool:
			n, is := value.(int64)
			*target, ok = n != 0, is
		case *time.Time:
			*target, ok = value.(time.Time)
		case **time.Time:
			if at, is := value.(time.Time); is {
				*target, ok = new(at), true
			} else {
				*target, ok = nil, value == nil
			}
		case sql.Scanner:
			if err := target.Scan(value); err != nil {
				return err
			}
			ok = true
		}
		if !ok {
			return fmt.Errorf("column %d holds %T, which does not fit %T", i+1, value, into[i])
		}
	}
	return nil
}
