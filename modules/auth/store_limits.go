package auth

import (
	"context"
	"time"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
)

// withinLimits returns the condition that a session is past neither of a tenant's limits on time.
func withinLimits(r *rules.Rules, now time.Time) (condition string, args []any) {
	condition = "1 = 1"
	if r.SessionMaxAge > 0 {
		condition, args = condition+" AND created_at > ?", append(args, now.Add(-r.SessionMaxAge))
	}
	if cutoff := now.Add(-r.SessionIdle); r.SessionIdle > 0 {
		condition += " AND (coalesce(last_used_at, created_at) > ? OR coalesce(last_refreshed_at, created_at) > ?)"
		args = append(args, cutoff, cutoff)
	}
	return condition, args
}

// noteUse records a use. It returns false and changes nothing unless the session has been used since cutoff. It invalidates no cache.
func (m *AuthManager) noteUse(ctx context.Context, session *sessionRow, now, cutoff time.Time) (bool, error) {
	changed, err := m.Params().Plumbing.WriteOne(ctx, session.TenantID, "UPDATE "+sessionTable+` SET last_used_at = $1
		WHERE tenant_id = $2 AND id = $3 AND ended_at IS NULL AND (coalesce(last_used_at, created_at) > $4 OR last_refreshed_at > $4)`,
		now, session.TenantID, session.ID, cutoff)
	return changed == 1, err
}

// noteUsed raises the last use to at, for every open session that is within the limits of r.
func noteUsed(tx *database.Tx, r *rules.Rules, now, at time.Time) error {
	within, args := withinLimits(r, now)
	return tx.Table(sessionTable).Where(within, args...).
		Where("ended_at IS NULL AND expires_at > ? AND coalesce(last_used_at, created_at) < ?", now, at).Update("last_used_at", at).Error
}

// othersLike returns the ids of the user's other sessions of the same client or access key, or of neither, newest first.
func othersLike(tx *database.Tx, r *rules.Rules, session sessionRow, now time.Time) (ids []string, err error) {
	within, args := withinLimits(r, now)
	err = tx.Table(sessionTable).Where(within, args...).
		Where("user_id = ? AND id <> ? AND ended_at IS NULL AND expires_at > ?", session.UserID, session.ID, now).
		Where("client_id = ? AND access_key_id = ? AND impersonator_id = ?", session.ClientID, session.AccessKeyID, session.ImpersonatorID).
		Where("(client_id = '' OR generation > 0)").
		Order("created_at DESC, id DESC").Pluck("id", &ids).Error
	return ids, err
}

// orphaned is the condition that a session's parent has ended.
const orphaned = "browser_id <> '' AND NOT offline AND EXISTS (SELECT 1 FROM " + sessionTable + " parent WHERE parent.tenant_id = " +
	sessionTable + ".tenant_id AND parent.id = " + sessionTable + ".browser_id AND parent.ended_at IS NOT NULL)"

// endLapsed ends all of the tenant's sessions that are past a limit, and those that end with them.
func endLapsed(tx *database.Tx, r *rules.Rules, now time.Time) ([]endedSession, error) {
	within, args := withinLimits(r, now)
	ended, err := endWhere(tx, endedByLimits, now, "NOT ("+within+") AND expires_at > ?", append(args, now)...)
	if err != nil || len(ended) == 0 {
		return nil, err
	}
	children, err := endWhere(tx, endedByLimits, now, orphaned)
	return append(ended, children...), err
}

// endAllSessions keeps one session, and the browser session that it depends on.
func endAllSessions(tx *database.Tx, except string, now time.Time) ([]endedSession, error) {
	return endWhere(tx, endedWithTenant, now, "expires_at > ? AND id <> ? AND id NOT IN (SELECT browser_id FROM "+sessionTable+" WHERE tenant_id = ? AND id = ? AND NOT offline)",
		now, except, tx.TenantID(), except)
}

// endOpenedBy also ends grants, since they list their browser's credentials.
func endOpenedBy(tx *database.Tx, credential, except string, now time.Time) ([]endedSession, error) {
	return endWhere(tx, endedWithCredential, now, "id <> ? AND replace(replace(credentials, ?, ''), ?, '') <> credentials",
		except, listItem(credential), listItem(reauthMark+credential))
}

// The index is partial, and the planner uses it only if the query repeats this condition.
const impersonated = "impersonator_id <> '' AND ended_at IS NULL"

func listImpersonations(tx *database.Tx, now time.Time) (rows []sessionRow, err error) {
	err = tx.Table(sessionTable).Where(impersonated+" AND expires_at > ?", now).Find(&rows).Error
	return rows, err
}

// endImpersonations ends an administrator's impersonations whose parent session has ended.
func endImpersonations(tx *database.Tx, impersonatorID string, why endReason, now time.Time) ([]endedSession, error) {
	return endWhere(tx, why, now, impersonated+" AND impersonator_id = ? AND "+orphaned, impersonatorID)
}
