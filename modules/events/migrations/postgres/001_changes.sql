-- +goose Up
CREATE TABLE lk_changes (
    seq        bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    xid        xid8 NOT NULL DEFAULT pg_current_xact_id(),
    cache      text NOT NULL,
    tenant     text NOT NULL,
    entry      text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX lk_changes_xid ON lk_changes (xid);
