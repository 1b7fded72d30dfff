package auth

import (
	"encoding/base64"
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"github.com/google/uuid"

	"github.com/latchkey/latchkey/internal/ident"
)

// refreshToken is, in unpadded base64url:
//
//	version (1) | session id (16) | generation (8) | keyed hash (40) | tenant id
//
// The hash also covers the session's seed, so making a token takes both the
// application's secret and the session's row.
type refreshToken struct {
	tenantID   string
	sessionID  uuid.UUID
	generation int64
	hash       []byte
}

const (
	refreshVersion = 1
	sessionAt      = 1
	generationAt   = sessionAt + 16
	hashAt         = generationAt + 8
	tenantAt       = hashAt + 40
)

var refreshEncoding = base64.RawURLEncoding.Strict()

func (t refreshToken) String() string {
	generation := binary.BigEndian.AppendUint64(nil, uint64(t.generation)) //nolint:gosec // It counts up from 0.
	return refreshEncoding.EncodeToString(slices.Concat([]byte{refreshVersion}, t.sessionID[:], generation, t.hash, []byte(t.tenantID)))
}

func parseRefreshToken(text string) (refreshToken, bool) {
	raw, err := refreshEncoding.DecodeString(text)
	if err != nil || len(raw) <= tenantAt || raw[0] != refreshVersion {
		return refreshToken{}, false
	}
	generation := binary.BigEndian.Uint64(raw[generationAt:])
	if generation > math.MaxInt64 {
		return refreshToken{}, false
	}
	t := refreshToken{
		sessionID: uuid.UUID(raw[sessionAt:generationAt]), generation: int64(generation),
		hash: raw[hashAt:tenantAt], tenantID: string(raw[tenantAt:]),
	}
	return t, ident.CheckTenantID(t.tenantID) == nil
}

func hashedParts(session sessionRow, generation int64) []string {
	parts := []string{session.TenantID, session.ID, session.UserID, session.Seed, strconv.FormatInt(generation, 10)}
	if session.ClientID != "" { // This makes a replica that does not support grants reject their tokens.
		parts = append(parts, "client", session.ClientID)
	}
	return parts
}

func (m *AuthManager) refreshTokenOf(session sessionRow, generation int64) refreshToken {
	return refreshToken{
		tenantID: session.TenantID, sessionID: uuid.MustParse(session.ID), generation: generation,
		hash: m.refreshKey.Hash(hashedParts(session, generation)...),
	}
}
