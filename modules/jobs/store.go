package jobs

import (
	"fmt"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const table = "lk_jobs"

type jobRow struct {
	TenantID     string
	ID           string
	Log          string
	Queue        string
	Recipient    string
	Kind         string
	ResourceType string
	ResourceID   string
	UserID       string
	OutlivesUser bool
	Payload      []byte
	Status       Status
	Attempts     int
	Error        string
	Note         string
	CreatedAt    time.Time
	UpdatedAt    time.Time
}

// The ciphertext is bound to the recipient too, so that someone who can write to the database cannot redirect a link.
func (r jobRow) sealContext() string {
	return strings.Join([]string{r.TenantID, r.ID, r.Queue, r.Recipient}, " ")
}

func insertJob(tx *database.Tx, row jobRow) error { return tx.DB().Table(table).Create(&row).Error }

// findJob returns the zero row where there is none.
func findJob(tx *database.Tx, id string) (jobRow, error) {
	row, _, err := database.One[jobRow](tx.Table(table).Where("id = ?", id))
	return row, err
}

func noteAttempt(tx *database.Tx, row jobRow) error {
	job := tx.Table(table).Where("id = ? AND status = ?", row.ID, string(Queued))
	if row.Log == "" && row.Status != Queued {
		return job.Delete(nil).Error
	}
	return job.Updates(map[string]any{
		"status": string(row.Status), "attempts": gorm.Expr("attempts + 1"), "error": row.Error, "note": row.Note,
		"payload": row.Payload, "updated_at": row.UpdatedAt,
	}).Error
}

// requeue reports whether this call put a failed job back.
func requeue(tx *database.Tx, id string, now time.Time) (bool, error) {
	result := tx.Table(table).Where("id = ? AND status = ?", id, string(Failed)).Updates(map[string]any{"status": string(Queued), "updated_at": now})
	return result.RowsAffected == 1, result.Error
}

func listRecords(tx *database.Tx, log string, q Query) ([]Record, kit.PageInfo, error) {
	query := tx.Table(table).Where("log = ?", log)
	if q.Status != "" {
		query = query.Where("status = ?", string(q.Status))
	}
	return database.Paged[Record](query, "id DESC", q.Page)
}

func forgetUser(tx *database.Tx, userID string) error {
	err := tx.Table(table).Where("user_id = ? AND NOT (outlives_user AND status = ?)", userID, string(Queued)).Delete(nil).Error
	if err != nil {
		return err
	}
	// The remaining jobs are taken out of their log, so they are deleted as soon as they are done.
	return tx.Table(table).Where("user_id = ?", userID).Update("log", "").Error
}

// riverTable is our own jobs in river_job. Its times are the database's.
type riverTable struct {
	tx      *database.Tx
	dialect database.Dialect
}

func (t riverTable) rows() *gorm.DB {
	return t.tx.DB().Table("river_job").Where("kind = ?", pointer{}.Kind())
}

func (t riverTable) ago(seconds int) clause.Expr {
	if t.dialect == database.SQLite {
		return gorm.Expr(fmt.Sprintf("datetime('now', 'subsec', '-%d seconds')", seconds))
	}
	return gorm.Expr(fmt.Sprintf("now() - interval '%d seconds'", seconds))
}

func (t riverTable) renew(ids []int64) error {
	if len(ids) == 0 {
		return nil
	}
	return t.rows().Where("state = 'running' AND id IN ?", ids).Update("attempted_at", t.ago(0)).Error
}

// release does not count the lost attempt, so that it cannot have been the last.
func (t riverTable) release(seconds int) error {
	return t.rows().Where("state = 'running' AND attempted_at < ?", t.ago(seconds)).
		Updates(map[string]any{"state": gorm.Expr("'available'"), "attempt": gorm.Expr("attempt - 1")}).Error
}

func (t riverTable) dropWaiting(seconds int) error {
	batch := t.rows().Select("id").Where("state = 'available' AND scheduled_at < ?", t.ago(seconds)).Limit(5000)
	return t.rows().Where("id IN (?)", batch).Delete(nil).Error
}

// countWaiting returns, by River's name of the queue, the jobs that are not finished.
func (t riverTable) countWaiting() (map[string]int64, error) {
	var rows []struct {
		Queue string
		Jobs  int64
	}
	err := t.rows().Select("queue, count(*) AS jobs").Where("state IN ('available', 'retryable', 'running')").Group("queue").Scan(&rows).Error
	counts := map[string]int64{}
	for _, row := range rows {
		counts[row.Queue] = row.Jobs
	}
	return counts, err
}

// hasten makes a job that is waiting after a failure due now.
func (t riverTable) hasten(id string) error {
	return t.rows().Where("state IN ('available', 'retryable') AND args ->> 'id' = ?", id).
		Updates(map[string]any{"state": gorm.Expr("'available'"), "scheduled_at": t.ago(0)}).Error
}
