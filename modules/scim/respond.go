package scim

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	userSchema       = "urn:ietf:params:scim:schemas:core:2.0:User"
	groupSchema      = "urn:ietf:params:scim:schemas:core:2.0:Group"
	enterpriseSchema = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"
	messages         = "urn:ietf:params:scim:api:messages:2.0:"

	usualCount, maxCount = 100, 200
	maxSelection         = 4096
)

// The code of each of these is its scimType.
var (
	errSyntax     = kit.NewError(400, "invalidSyntax", "")
	errValue      = kit.NewError(400, "invalidValue", "")
	errFilter     = kit.NewError(400, "invalidFilter", "")
	errPath       = kit.NewError(400, "invalidPath", "")
	errNoTarget   = kit.NewError(400, "noTarget", "")
	errMutability = kit.NewError(400, "mutability", "")
	errUniqueness = kit.NewError(409, "uniqueness", "")
)

func because(kind *kit.Error, format string, args ...any) error {
	return kind.WithMessage(fmt.Sprintf(format, args...))
}

// refuse puts any error into SCIM's form.
func refuse(_ *http_server.Call, refusal *kit.Error) http_server.Raw {
	body := object{"schemas": []string{messages + "Error"}, "status": strconv.Itoa(refusal.Status), "detail": refusal.Message}
	switch {
	case refusal.Code != strings.ToUpper(refusal.Code):
		body["scimType"] = refusal.Code
	case errors.Is(refusal, user.ErrEmailExists):
		body["scimType"] = errUniqueness.Code
	case refusal.Status == http.StatusBadRequest:
		body["scimType"] = errValue.Code
	}
	answer, _ := respond(refusal.Status, body) // It holds only strings.
	return answer
}

func respond(status int, body object) (http_server.Raw, error) {
	encoded, err := json.Marshal(body)
	return http_server.Raw{Status: status, Body: encoded, Header: http.Header{"Content-Type": {"application/scim+json"}, "Content-Security-Policy": {traffic.DataPolicy}}}, err
}

var noContent = http_server.Raw{Status: http.StatusNoContent}

// resource responds with a resource, limited to the attributes that the request asks for. A new one also gets a Location header.
func (x *exchange) resource(status int, r object, err error) (http_server.Raw, error) {
	if err != nil {
		return http_server.Raw{}, err
	}
	location := r.object("meta").text("location")
	answer, err := respond(status, x.projected(r))
	if status == http.StatusCreated {
		answer.Header.Set("Location", location)
	}
	return answer, err
}

func (x *exchange) list(resources []object, total int64, w window) (http_server.Raw, error) {
	shown := make([]object, len(resources))
	for i, r := range resources {
		shown[i] = x.projected(r)
	}
	return respond(http.StatusOK, object{
		"schemas": []string{messages + "ListResponse"}, "totalResults": total, "startIndex": w.skip + 1, "itemsPerPage": len(shown), "Resources": shown,
	})
}

// window is the part of a list that a request asks for.
type window struct{ skip, count int }

func (x *exchange) window() (w window, err error) {
	number := func(name string, usual int) int {
		text := x.query.Get(name)
		n, bad := strconv.ParseInt(cmp.Or(text, strconv.Itoa(usual)), 10, 32)
		if errors.Is(bad, strconv.ErrSyntax) {
			err = because(errValue, "%s must be a whole number", name)
		}
		return int(n)
	}
	w = window{skip: max(number("startIndex", 1), 1) - 1, count: min(max(number("count", usualCount), 0), maxCount)}
	return w, err
}

// selection is what a request's attributes and excludedAttributes name, in lower case.
type selection struct{ included, excluded map[string]bool }

func selectionOf(query url.Values) (s selection, err error) {
	included, excluded := strings.ToLower(query.Get("attributes")), strings.ToLower(query.Get("excludedAttributes"))
	if len(included)+len(excluded) > maxSelection {
		return s, because(errValue, "attributes and excludedAttributes may have at most %d bytes", maxSelection)
	}
	s = selection{map[string]bool{}, map[string]bool{}}
	for entry := range strings.SplitSeq(excluded, ",") {
		s.excluded[withoutCoreSchema(strings.TrimSpace(entry))] = true
	}
	for entry := range strings.SplitSeq(included, ",") {
		// Naming a part of an attribute keeps all of it.
		for entry = withoutCoreSchema(strings.TrimSpace(entry)); entry != ""; entry = entry[:max(strings.LastIndexAny(entry, ".:"), 0)] {
			s.included[entry] = true
		}
	}
	return s, nil
}

// wants reports whether a top-level attribute is left in.
func (s selection) wants(name string) bool {
	name = strings.ToLower(name)
	return name == "id" || name == "schemas" || !s.excluded[name] && (len(s.included) == 0 || s.included[name])
}

func (x *exchange) projected(r object) object {
	maps.DeleteFunc(r, func(name string, _ any) bool { return !x.wants(name) })
	return r
}

func (x *exchange) meta(kind, id string, made, changed time.Time) object {
	return object{"resourceType": kind, "created": made.UTC(), "lastModified": changed.UTC(), "location": x.location(kind, id)}
}

func (x *exchange) location(kind, id string) string {
	return x.baseURL() + "/" + kind + "s/" + url.PathEscape(id)
}
