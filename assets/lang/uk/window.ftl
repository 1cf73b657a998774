window-failed = не вдалося відкрити вікно ({ $cause }); про роботу без вікна див. `raskroy --help`
window-internal-error = дію перервано через помилку в Raskroy; ваш документ не змінився ({ $detail })
window-kind-contour = Фігурний розкрій
window-kind-contour-about = Деталі будь-якої форми для машин газового, плазмового, лазерного та гідроабразивного різання.
window-confirm = Підтвердьте дію
window-error = Не вдалося
window-mm = мм
window-seconds = с
window-cancel = Скасувати
window-close = Закрити
window-back = Назад
window-open = Відкрити
window-save = Зберегти
window-save-document = Збереження документа
window-saved = Збережено: { $file }
window-any-file = Усі файли
window-system-dialog = Зробіть вибір у системному вікні.
window-own-dialog = Вбудоване вікно вибору файлів
window-overwrite-question = Файл { $file } вже існує. Замінити?
window-overwrite = Замінити
window-file-name = Ім’я або повний шлях
window-choose-folder = Вибрати цю теку
window-canvas = Зображення
window-untitled = Нове замовлення
window-unknown-file = Raskroy не відкриває файли цього типу
window-one-document = У вікні може бути один документ, тому відкрито лише перший
window-unsaved = Є незбережені зміни
window-unsaved-question = Зберегти зміни в документі «{ $name }»?
window-discard = Не зберігати
window-autosave-failed = Автозбереження не виконано: { $cause }
window-recovery = Знайдено незбережену роботу
window-recovery-question = Робота Raskroy перервалася, а документ «{ $name }» не було збережено. Залишилася його копія.
window-recovery-restore = Відновити
window-recovery-discard = Видалити копію
window-stop = Стоп
window-stop-hint = Зупинити й залишити найкраще зі знайденого (Esc)
window-time-allowed = Час пошуку, секунди
window-working = Триває розрахунок…
window-drop = Відпустіть креслення, теку або документ тут
window-recent = Недавні документи
window-no-recent = Тут з’являться документи, які ви відкриєте або збережете.
window-add-drawings = Додати креслення…
window-tagline = Від креслень до карти розкрою та керуючої програми
window-example = Приклад
window-new-order = Нове замовлення
window-start-drawings = Почніть із креслень
window-start-advice = Перетягніть у це вікно файли DXF чи цілу теку або виберіть їх.
window-help = Коліщатко: масштаб біля курсора
    Права або середня кнопка: зсув зображення
    F: показати весь лист
    Ctrl+1 … Ctrl+4: перейти до кроку
    F5, Esc: автоматичний розкрій, стоп
    Тягнути деталь: вона ковзає вздовж сусідніх із заданим зазором
    Alt + тягнути: переміщувати вільно
    Ctrl + тягнути: переміщувати копію
    Тягнути порожнім місцем: виділити рамкою
    Shift + клацання: додати до виділення
    Стрілки: зсув на 1 мм (з Ctrl на 10 мм)
    Shift + стрілки: притиснути до дотику
    R, Shift+R: повернути на крок у той чи інший бік
    M: віддзеркалити
    P: закріпити або відкріпити
    Ctrl+C, Ctrl+V, Ctrl+D: копіювати, вставити, дублювати
    Delete: прибрати з листа
    Page Up, Page Down: попередній або наступний лист
    Пробіл: пуск і пауза імітації різання
    Ctrl+Z, Ctrl+Y: скасувати, повторити
menu-file = Файл
menu-edit = Редагування
menu-view = Вигляд
menu-nest = Розкладка
menu-shop = Цех
menu-machine = Верстати
menu-help = Довідка
menu-keys = Миша та клавіші
menu-new = Створити
menu-open = Відкрити…
menu-examples = Приклади
menu-save-as = Зберегти як…
menu-quit = Вихід
menu-undo = Скасувати
menu-redo = Повторити
menu-theme = Тема
menu-as-system = Як у системі
menu-light = Світла
menu-dark = Темна
menu-language = Мова (Language)
menu-text-size = Розмір тексту
