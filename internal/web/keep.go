package web

import (
	"bytes"
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"crypto/sha256"
	"encoding/gob"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/modules/kit"
)

// A form that needs a re-authentication waits in the database, encrypted under a secret that only its browser has. So no backup holds a password that
// was typed into it. A thief who shares the session also cannot leave a form for its owner to finish, because the owner's browser lacks that secret.

const (
	// KeptFormLife is how long a form waits.
	KeptFormLife = 30 * time.Minute
	// MaxKeptForms is how many of one user's forms can wait at once.
	MaxKeptForms = 5
	// maxAccountForm limits the bytes that any registered user can store this way. The console's forms are limited only by the size of a request.
	maxAccountForm = 256 << 10
)

const formsCookie Cookie = "forms"

// FormStore holds encrypted forms, each for one session. Find and Take return nil for one that it does not have.
type FormStore interface {
	Keep(ctx context.Context, p *kit.Principal, id string, sealed []byte) error
	Find(ctx context.Context, p *kit.Principal, id string) ([]byte, error)
	// Take removes a form and returns it, to only one of several parallel callers.
	Take(ctx context.Context, p *kit.Principal, id string) ([]byte, error)
}

// keptForm is a request as it was sent, without its token.
type keptForm struct {
	Path, Query, ReturnTo string
	Fields                url.Values
	Files                 map[string][]byte
}

func cipherOf(secret string) (cipher.AEAD, error) {
	key := sha256.Sum256([]byte("key " + secret))
	block, err := aes.NewCipher(key[:])
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

func idOfForm(secret string) string { return digestOf("id " + secret) }

// mayKeepForm reports whether a person has sent the form from a page of their own session.
func (v *Visit) mayKeepForm() bool {
	mode := v.Request().Header.Get("Sec-Fetch-Mode") // A script's own request has no page to come back to.
	if v.action == nil || v.Principal == nil || mode != "" && mode != "navigate" || v.cookieOf(v.Principal) == "" {
		return false
	}
	if v.form == nil { // The guard refuses before the body is read.
		var request any = new(struct{ Body url.Values })
		if slices.Contains(v.section.Uploads, v.action.Path) {
			request = new(struct{ Body bind.Upload })
		}
		plan, err := bind.For(reflect.TypeOf(request).Elem())
		if err != nil || plan.Fill(request, nil, v.Request(), nil) != nil {
			return false
		}
		v.form = v.Request().PostForm
	}
	return v.admit() == nil
}

// keepForm stores the visit's form and returns its id, or "" if it is not one to keep.
func (v *Visit) keepForm() (string, error) {
	if !v.mayKeepForm() {
		return "", nil
	}
	if id := v.form.Get(keptField); id != "" { // It is still kept, and its button was pressed too late.
		return id, nil
	}
	form, err := v.asKept()
	if err != nil {
		return "", err
	}
	return v.store(form)
}

// Stash is a [Carrier] for what is too large for a cookie, such as a report. It returns the id that [Visit.Stashed] takes.
func (v *Visit) Stash(values url.Values) (string, error) { return v.store(keptForm{Fields: values}) }

// Stashed returns nil once the values have expired, and in any other session or browser.
func (v *Visit) Stashed(id string) (url.Values, error) {
	form, err := v.openForm(id, v.section.Forms.Find)
	if err != nil || form == nil || form.Path != "" {
		return nil, err
	}
	return form.Fields, nil
}

func (v *Visit) store(form keptForm) (string, error) {
	var plain bytes.Buffer
	if err := gob.NewEncoder(&plain).Encode(form); err != nil || !v.section.Admin && plain.Len() > maxAccountForm {
		return "", err
	}
	secret := rand.Text()
	aead, err := cipherOf(secret)
	if err != nil {
		return "", err
	}
	sealed := aead.Seal(nil, nil, plain.Bytes(), []byte(v.Principal.SessionID)) //nolint:gosec // This AEAD draws its own nonce.
	if err := v.section.Forms.Keep(v.Context(), v.Principal, idOfForm(secret), sealed); err != nil {
		return "", err
	}
	v.keepInList(formsCookie, secret, MaxKeptForms, KeptFormLife)
	return idOfForm(secret), nil
}

func (v *Visit) asKept() (form keptForm, err error) {
	form = keptForm{Path: v.action.Path, Query: v.Request().URL.RawQuery, ReturnTo: v.ReturnTo, Fields: maps.Clone(v.form), Files: map[string][]byte{}}
	wanted, refills := v.section.refills[form.Path]
	maps.DeleteFunc(form.Fields, func(name string, _ []string) bool {
		// An action's confirmation is shown again, to the person who has re-authenticated.
		return name == "csrf" || name == "confirmed" || refills && !slices.Contains(wanted, name)
	})
	if parts := v.Request().MultipartForm; parts != nil {
		for name := range parts.File {
			if form.Files[name], err = v.File(name); err != nil {
				return form, err
			}
		}
	}
	return form, nil
}

// openForm returns nil unless this browser has left that form in this session. read is the store's Find or Take.
func (v *Visit) openForm(id string, read func(context.Context, *kit.Principal, string) ([]byte, error)) (*keptForm, error) {
	secrets := v.keptList(formsCookie)
	i := slices.IndexFunc(secrets[:min(len(secrets), MaxKeptForms)], func(secret string) bool { return idOfForm(secret) == id })
	if i < 0 {
		return nil, nil
	}
	sealed, err := read(v.Context(), v.Principal, id)
	if err != nil || sealed == nil {
		return nil, err
	}
	aead, err := cipherOf(secrets[i])
	if err != nil {
		return nil, err
	}
	plain, err := aead.Open(nil, nil, sealed, []byte(v.Principal.SessionID))
	if err != nil {
		return nil, err
	}
	form := new(keptForm)
	return form, gob.NewDecoder(bytes.NewReader(plain)).Decode(form)
}
