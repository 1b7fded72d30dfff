package http_server

import (
	"encoding/json"
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/modules/kit"
)

const (
	healthPath = "/healthz"
	readyPath  = "/ready"
)

type health struct {
	Status string `json:"status"`
}

func (m *HTTPServer) addRootRoutes() error {
	return errors.Join(
		Handle(m, Route{
			Method: http.MethodGet, Path: "/" + healthPath, ID: "health", Access: Public, Rate: RateExempt,
			Summary: "Check that the process is alive",
		}, func(*Call, *Empty) (health, error) { return health{Status: "ok"}, nil }),
		Handle(m, Route{
			Method: http.MethodGet, Path: "/" + readyPath, ID: "ready", Access: Public, Rate: RateExempt,
			Summary: "Check that the server is ready for requests",
		}, m.ready),
		Handle(m, Route{
			Method: http.MethodGet, Path: "//openapi.json", ID: "openAPI", Access: Public,
			Summary: "Get the OpenAPI document",
		}, func(*Call, *Empty) (json.RawMessage, error) { return m.document() }),
	)
}

func (m *HTTPServer) ready(call *Call, _ *Empty) (health, error) {
	if err := m.Params().Ready(call.Context()); errors.Is(err, kit.ErrUnavailable) {
		return health{}, err
	} else if err != nil {
		return health{}, kit.ErrUnavailable.WithCause(err)
	}
	return health{Status: "ready"}, nil
}
