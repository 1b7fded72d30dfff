-- +goose Up
-- For accounts that are older than these two columns of lk_users, only the log knows their values.
UPDATE lk_users SET self_registered = true WHERE unclaimed AND EXISTS (
    SELECT 1 FROM lk_audit_logs a
    WHERE a.tenant_id = lk_users.tenant_id AND a.resource_id = lk_users.id AND a.action_type = 'user.registered');
UPDATE lk_users SET email_changed_at = moves.latest FROM (
    SELECT tenant_id, resource_id, max(created_at) AS latest FROM lk_audit_logs
    WHERE action_type = 'user.email_changed' GROUP BY tenant_id, resource_id) AS moves
WHERE moves.tenant_id = lk_users.tenant_id AND moves.resource_id = lk_users.id;
