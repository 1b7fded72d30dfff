package pages

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const formTable = "lk_kept_forms"

type formRow struct {
	TenantID, ID, UserID, SessionID string
	Sealed                          []byte
	ExpiresAt                       time.Time
}

// formStore implements web.FormStore.
type formStore struct{ m *pages }

// Keep locks the user's row, so that parallel requests cannot exceed the limit on saved forms. It deletes their oldest forms.
func (s formStore) Keep(ctx context.Context, p *kit.Principal, id string, sealed []byte) error {
	return s.m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		if _, err := s.m.Params().Auth.HoldOwn(tx, p); err != nil {
			return err
		}
		own := func() *gorm.DB { return tx.Table(formTable).Where("user_id = ?", p.UserID) }
		if err := own().Where("id NOT IN (?)", own().Select("id").Order("expires_at DESC").Limit(web.MaxKeptForms-1)).Delete(nil).Error; err != nil {
			return err
		}
		return tx.DB().Table(formTable).Create(&formRow{
			TenantID: p.TenantID, ID: id, UserID: p.UserID, SessionID: p.SessionID, Sealed: sealed, ExpiresAt: s.m.Now().Add(web.KeptFormLife),
		}).Error
	})
}

func (s formStore) live(tx *database.Tx, p *kit.Principal, id string) *gorm.DB {
	return tx.Table(formTable).Where("id = ? AND session_id = ? AND expires_at > ?", id, p.SessionID, s.m.Now())
}

func (s formStore) Find(ctx context.Context, p *kit.Principal, id string) (sealed []byte, err error) {
	err = s.m.Params().Database.Read(ctx, p.TenantID, func(tx *database.Tx) error {
		row, _, err := database.One[formRow](s.live(tx, p, id))
		sealed = row.Sealed
		return err
	})
	return sealed, err
}

func (s formStore) Take(ctx context.Context, p *kit.Principal, id string) (sealed []byte, err error) {
	err = s.m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		row, found, err := database.One[formRow](s.live(tx, p, id))
		if err != nil || !found {
			return err
		}
		deleted := s.live(tx, p, id).Delete(nil)
		if deleted.RowsAffected == 1 {
			sealed = row.Sealed
		}
		return deleted.Error
	})
	return sealed, err
}
