-- +goose Up
-- For accounts that are older than these two columns of lk_users, only the log knows their values.
-- Row-level security shows one tenant at a time.
-- +goose StatementBegin
DO $$
DECLARE tenant text;
BEGIN
    FOR tenant IN SELECT id FROM lk_tenants LOOP
        PERFORM set_config('latchkey.tenant', tenant, true);
        UPDATE lk_users SET self_registered = true WHERE tenant_id = tenant AND unclaimed AND EXISTS (
            SELECT 1 FROM lk_audit_logs a
            WHERE a.tenant_id = lk_users.tenant_id AND a.resource_id = lk_users.id AND a.action_type = 'user.registered');
        UPDATE lk_users SET email_changed_at = moves.latest FROM (
            SELECT tenant_id, resource_id, max(created_at) AS latest FROM lk_audit_logs
            WHERE tenant_id = tenant AND action_type = 'user.email_changed' GROUP BY tenant_id, resource_id) AS moves
        WHERE moves.tenant_id = lk_users.tenant_id AND moves.resource_id = lk_users.id;
    END LOOP;
END $$;
-- +goose StatementEnd
