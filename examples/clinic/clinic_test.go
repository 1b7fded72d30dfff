package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/golang-jwt/jwt/v5"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/latchkeytest"
)

type object = map[string]string

func TestOnSQLite(t *testing.T) { exercise(t) }

func TestOnPostgres(t *testing.T) {
	url := os.Getenv("LATCHKEY_TEST_POSTGRES")
	if url == "" && os.Getenv("LATCHKEY_TEST_REQUIRE") == "" {
		t.Skip("LATCHKEY_TEST_POSTGRES is not set")
	}
	exercise(t, latchkeytest.Postgres(t, url))
}

func exercise(t *testing.T, options ...fx.Option) {
	server := latchkeytest.Start(t, app.Modules(), Module("clinic"), latchkeytest.Set("clinic.site", "north"), fx.Options(options...))
	doctor, nurse := server.User("patient:*"), server.User("patient:read")
	wantPatients := func(viewer *latchkeytest.User, want ...string) {
		t.Helper()
		var list patientList
		viewer.Do("GET", "/apis/v1/patients", nil).Want(200).Decode(&list)
		if !slices.EqualFunc(list.Patients, want, func(p patient, name string) bool { return p.Name == name }) {
			t.Errorf("got the patients %v, want %v", list.Patients, want)
		}
	}

	server.Do("GET", "/apis/v1/patients", nil).Want(401)
	nurse.Do("POST", "/apis/v1/patient", object{"name": "abe"}).Want(403)
	doctor.Do("POST", "/apis/v1/patient", object{"name": "abe"}).Want(201)
	server.Do("POST", "/apis/v1/auth/register", object{"email": "eve@Spam.example", "password": latchkeytest.Password}).Want(403)
	server.Do("POST", "/apis/v1/auth/register", object{"email": "bea@example.com", "password": latchkeytest.Password}).Want(201)
	server.Do("POST", "/apis/v1/auth/email/verify/confirm", object{"token": server.Mail("bea@example.com").Token}).Want(200)
	wantPatients(nurse, "abe", "bea@example.com")

	otherAdmin := server.UserIn("other", "*")
	wantPatients(otherAdmin)
	otherAdmin.Do("GET", "/apis/v1/role/nurse", nil).Want(200)

	claims := jwt.MapClaims{}
	if _, _, err := jwt.NewParser().ParseUnverified(nurse.AccessToken, claims); err != nil || claims["site"] != "north" {
		t.Errorf("got the claims %v and the error %v, want the site north", claims, err)
	}
	if document := server.Do("GET", "/openapi.json", nil).Body; !strings.Contains(document, `"x-access":"permission patient:read"`) {
		t.Error("the OpenAPI document lacks the clinic's route")
	}
}
