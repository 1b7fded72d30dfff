package user

import (
	"cmp"
	"errors"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
)

// Profile holds the fields that users may write themselves. A nil field is left
// alone, and an empty one is cleared.
type Profile struct {
	Username    *string     `json:"username"`
	DisplayName *string     `json:"display_name"`
	FirstName   *string     `json:"first_name"`
	LastName    *string     `json:"last_name"`
	AvatarURL   *string     `json:"avatar_url"`
	Locale      *string     `json:"locale" doc:"The language of the user's pages and mail, as a BCP 47 tag such as pt-BR. At registration the default comes from Accept-Language"`
	Metadata    *kit.Object `json:"metadata" doc:"Replaces the whole object"`
}

// Fields adds to Profile what only administrators may write.
type Fields struct {
	Profile
	Email              *string     `json:"email"`
	EmailVerified      *bool       `json:"email_verified"`
	Status             *Status     `json:"status" doc:"active, inactive or suspended"`
	AppMetadata        *kit.Object `json:"app_metadata" doc:"Replaces the whole object"`
	Roles              *[]string   `json:"roles" doc:"Replaces the whole set"`
	MustChangePassword *bool       `json:"must_change_password" doc:"Have the user choose a new password at their next sign-in"`
}

// clean returns the fields as they are stored, and what is wrong with them.
func (f Fields) clean() (Fields, kit.FieldErrors) {
	var p kit.FieldErrors
	f.Email = cleanField(&p, "email", f.Email, ident.Email)
	f.Username = cleanField(&p, "username", f.Username, ident.Username)
	f.DisplayName = cleanField(&p, "display_name", f.DisplayName, ident.Name)
	f.FirstName = cleanField(&p, "first_name", f.FirstName, ident.Name)
	f.LastName = cleanField(&p, "last_name", f.LastName, ident.Name)
	f.AvatarURL = cleanField(&p, "avatar_url", f.AvatarURL, cleanAvatar)
	f.Locale = cleanField(&p, "locale", f.Locale, cleanLocale)
	f.Metadata = cleanField(&p, "metadata", f.Metadata, cleanObject)
	f.AppMetadata = cleanField(&p, "app_metadata", f.AppMetadata, cleanObject)
	f.Status = cleanField(&p, "status", f.Status, cleanStatus)
	return f, p
}

func cleanField[T any](problems *kit.FieldErrors, name string, value *T, clean func(T) (T, error)) *T {
	if value == nil {
		return nil
	}
	cleaned, err := clean(*value)
	problems.Check(name, err)
	return &cleaned
}

func cleanObject(o kit.Object) (kit.Object, error) {
	return o, cmp.Or(o.Check(), bind.CheckJSON([]byte(o)))
}

func cleanStatus(s Status) (Status, error) {
	if s != Active && s != Inactive && s != Suspended {
		return "", errors.New("must be one of active, inactive, suspended")
	}
	return s, nil
}

// cleanAvatar keeps out javascript: and its kind, since applications put the URL into pages.
func cleanAvatar(text string) (string, error) {
	if text = strings.TrimSpace(text); text == "" {
		return "", nil
	}
	errAvatar := errors.New("must be an http or https URL of at most 2048 characters")
	if len(text) > 2048 {
		return "", kit.Because(kit.ReasonTooLong, errAvatar)
	}
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || strings.ContainsAny(text, "\"<> \r\n") {
		return "", errAvatar
	}
	return text, nil
}

// applyTo writes the given fields, except roles, into u.
func (f Fields) applyTo(u *User) {
	u.Email = *cmp.Or(f.Email, &u.Email)
	u.EmailVerified = *cmp.Or(f.EmailVerified, &u.EmailVerified)
	u.Username = *cmp.Or(f.Username, &u.Username)
	u.DisplayName = *cmp.Or(f.DisplayName, &u.DisplayName)
	u.FirstName = *cmp.Or(f.FirstName, &u.FirstName)
	u.LastName = *cmp.Or(f.LastName, &u.LastName)
	u.AvatarURL = *cmp.Or(f.AvatarURL, &u.AvatarURL)
	u.Locale = *cmp.Or(f.Locale, &u.Locale)
	u.Metadata = *cmp.Or(f.Metadata, &u.Metadata)
	u.AppMetadata = *cmp.Or(f.AppMetadata, &u.AppMetadata)
	u.MustChangePassword = *cmp.Or(f.MustChangePassword, &u.MustChangePassword)
	u.Status = *cmp.Or(f.Status, &u.Status)
}

// Usable returns the profile without the fields that would be refused, for one
// that comes from elsewhere and cannot be corrected.
func (p Profile) Usable() Profile {
	_, problems := Fields{Profile: p}.clean()
	fields := map[string]**string{
		"username": &p.Username, "display_name": &p.DisplayName, "first_name": &p.FirstName, "last_name": &p.LastName, "avatar_url": &p.AvatarURL, "locale": &p.Locale,
	}
	for _, problem := range problems {
		if field := fields[problem.Field]; field != nil {
			*field = nil
		} else {
			p.Metadata = nil
		}
	}
	return p
}
