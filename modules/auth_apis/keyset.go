package auth_apis

import (
	"strconv"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/http_server"
)

type keySetResponse struct {
	Keys []auth.JWK `json:"keys" doc:"The public keys, in the JSON Web Key format (RFC 7517)."`
}

func (m *AuthAPIs) keySet(call *http_server.Call, _ *http_server.Empty) (keySetResponse, error) {
	keys, maxAge, err := m.Params().Auth.PublicKeys(call.Context())
	call.Header().Set("Cache-Control", "public, max-age="+strconv.Itoa(int(maxAge.Seconds())))
	return keySetResponse{Keys: keys}, err
}
