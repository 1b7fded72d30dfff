language.name: "Português (Brasil)"
