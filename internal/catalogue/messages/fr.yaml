language.name: "Français"
