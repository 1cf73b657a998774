window-failed = не удалось открыть окно ({ $cause }); о работе без окна см. `raskroy --help`
window-internal-error = действие прервано из-за ошибки в Raskroy; ваш документ не изменился ({ $detail })
window-kind-contour = Фигурный раскрой
window-kind-contour-about = Детали любой формы для машин газовой, плазменной, лазерной и гидроабразивной резки.
window-confirm = Подтвердите действие
window-error = Не получилось
window-mm = мм
window-seconds = с
window-cancel = Отмена
window-close = Закрыть
window-back = Назад
window-open = Открыть
window-save = Сохранить
window-save-document = Сохранение документа
window-saved = Сохранено: { $file }
window-any-file = Все файлы
window-system-dialog = Сделайте выбор в системном окне.
window-own-dialog = Встроенное окно выбора файлов
window-overwrite-question = Файл { $file } уже существует. Заменить?
window-overwrite = Заменить
window-file-name = Имя или полный путь
window-choose-folder = Выбрать эту папку
window-canvas = Изображение
window-untitled = Новый заказ
window-unknown-file = Raskroy не открывает файлы этого типа
window-one-document = В окне может быть один документ, поэтому открыт только первый
window-unsaved = Есть несохранённые изменения
window-unsaved-question = Сохранить изменения в документе «{ $name }»?
window-discard = Не сохранять
window-autosave-failed = Автосохранение не выполнено: { $cause }
window-recovery = Найдена несохранённая работа
window-recovery-question = Работа Raskroy прервалась, а документ «{ $name }» не был сохранён. Осталась его копия.
window-recovery-restore = Восстановить
window-recovery-discard = Удалить копию
window-stop = Стоп
window-stop-hint = Остановить и оставить лучшее из найденного (Esc)
window-time-allowed = Время поиска, секунды
window-working = Идёт расчёт…
window-drop = Отпустите чертежи, папку или документ здесь
window-recent = Недавние документы
window-no-recent = Здесь появятся документы, которые вы откроете или сохраните.
window-add-drawings = Добавить чертежи…
window-tagline = От чертежей до карты раскроя и управляющей программы
window-example = Пример
window-new-order = Новый заказ
window-start-drawings = Начните с чертежей
window-start-advice = Перетащите в это окно файлы DXF или целую папку либо выберите их.
window-help = Колесо: масштаб у курсора
    Правая или средняя кнопка: сдвиг изображения
    F: показать весь лист
    Ctrl+1 … Ctrl+4: перейти к шагу
    F5, Esc: автоматический раскрой, стоп
    Тянуть деталь: она скользит вдоль соседних с заданным зазором
    Alt + тянуть: перемещать свободно
    Ctrl + тянуть: перемещать копию
    Тянуть по пустому месту: выделить рамкой
    Shift + щелчок: добавить к выделению
    Стрелки: сдвиг на 1 мм (с Ctrl на 10 мм)
    Shift + стрелки: прижать до касания
    R, Shift+R: повернуть на шаг в ту или другую сторону
    M: отразить
    P: закрепить или открепить
    Ctrl+C, Ctrl+V, Ctrl+D: копировать, вставить, дублировать
    Delete: убрать с листа
    Page Up, Page Down: предыдущий или следующий лист
    Пробел: пуск и пауза имитации резки
    Ctrl+Z, Ctrl+Y: отменить, повторить
menu-file = Файл
menu-edit = Правка
menu-view = Вид
menu-nest = Раскладка
menu-shop = Цех
menu-machine = Станки
menu-help = Справка
menu-keys = Мышь и клавиши
menu-new = Создать
menu-open = Открыть…
menu-examples = Примеры
menu-save-as = Сохранить как…
menu-quit = Выход
menu-undo = Отменить
menu-redo = Повторить
menu-theme = Тема
menu-as-system = Как в системе
menu-light = Светлая
menu-dark = Тёмная
menu-language = Язык (Language)
menu-text-size = Размер текста
